// A preload that keeps a process on this machine. The published packages call their vendor's hosts when they load.
// It refuses every connection and look-up that is not for loopback, and appends each to the file in GUARD_LOG.
const dns = require('node:dns');
const { appendFileSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const net = require('node:net');

const LOCAL = /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|0\.0\.0\.0|::)$/i;

function refuse(action, host) {
  if (process.env.GUARD_LOG) appendFileSync(process.env.GUARD_LOG, `${action} ${host}\n`);
  return Object.assign(new Error(`The guard refused to ${action} ${host}`), { code: 'EGUARD' });
}

/** Undefined for a Unix socket, and where Node's default of localhost applies. */
function hostOf(args) {
  const [target, host] = Array.isArray(args[0]) ? args[0] : args;
  if (typeof target === 'object') return target.path ? undefined : target.host;
  return typeof host === 'string' ? host : undefined;
}

// TLS, HTTP and fetch all end up here.
const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function guardedConnect(...args) {
  const host = hostOf(args);
  if (!host || LOCAL.test(host)) return connect.apply(this, args);
  // While a socket is connecting it holds back writes, which would otherwise fail first and hide the reason.
  this.connecting = true;
  setImmediate((error) => this.destroy(error), refuse('connect', host));
  return this;
};

// UDP sockets ask `lookup` even for a numeric address. The other functions always ask a name server.
for (const api of [dns, dns.Resolver.prototype, dns.promises, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(api).filter((each) => /^(lookup|resolve|reverse)/.test(each))) {
    const original = api[name];
    api[name] = function guardedQuery(host, ...rest) {
      if (name === 'lookup' && (!host || LOCAL.test(host))) return original.call(this, host, ...rest);
      const error = refuse('resolve', host);
      const callback = rest.at(-1);
      return typeof callback === 'function' ? process.nextTick(callback, error) : Promise.reject(error);
    };
  }
}
syncBuiltinESMExports();
