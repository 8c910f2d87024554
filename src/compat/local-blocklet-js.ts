// The published SDK fetches __blocklet__.js from a name that its vendor's DNS gives the app, and has no setting for it.
import type { ClientRequest, IncomingMessage, RequestOptions } from 'node:http';
import { createRequire } from 'node:module';

const DOMAIN = '.did.abtnet.io';

// Every component runs this as it starts. Importing a built-in module would also load all of its lazy parts.
const require = createRequire(import.meta.url);

/** Sends HTTPS requests for the app's own name under did.abtnet.io to the gateway instead. */
export function keepBlockletJsLocal(): void {
  const { BLOCKYARD_GATEWAY_URL: gateway, BLOCKLET_APP_PID: appDid } = process.env;
  if (!gateway || !appDid) return;

  const https: typeof import('node:https') = require('node:https');
  const original = https.request;
  https.request = function request(this: unknown, ...args: unknown[]): ClientRequest {
    const options = args[0] as RequestOptions | undefined;
    const hostname = options?.hostname;
    const isOwn = typeof hostname === 'string' && hostname.endsWith(DOMAIN) && hostname === hostnameOf(appDid);
    if (!isOwn || !options?.path) return Reflect.apply(original, this, args);

    const { path, method, headers, timeout, signal } = options;
    const onResponse = args[1] as ((response: IncomingMessage) => void) | undefined;
    // The caller's agent speaks TLS, and may lead to a proxy.
    return require('node:http').request(gateway, { path, method, headers, timeout, signal, agent: false }, onResponse);
  };
  bypassProxy(appDid);
}

function hostnameOf(did: string): string {
  const { base32nopad, base58 }: typeof import('@scure/base') = require('@scure/base');
  return `b${base32nopad.encode(base58.decode(did.slice(1))).toLowerCase()}${DOMAIN}`;
}

/** Older releases of axios hand the request to a proxy in plain HTTP, which the function above would never see. */
function bypassProxy(appDid: string): void {
  const names = Object.keys(process.env).filter((name) => process.env[name]);
  if (!names.some((name) => /^(npm_config_proxy|(npm_config_)?https_proxy|all_proxy)$/i.test(name))) return;
  const lists = names.filter((name) => /^(npm_config_)?no_proxy$/i.test(name));
  for (const name of lists.length > 0 ? lists : ['no_proxy']) {
    const hosts = process.env[name];
    if (hosts !== '*') process.env[name] = [hosts, hostnameOf(appDid)].filter(Boolean).join();
  }
}
