import { unescape as decode } from 'node:querystring';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { type ConnectionOptions, connect, errors, type NatsConnection } from '@nats-io/transport-node';
import { HostError, messageOf } from '../../host-error.ts';

const OPTIONS: ConnectionOptions = {
  name: 'blockyard',
  timeout: 5000,
  maxReconnectAttempts: -1,
  reconnectTimeWait: 250,
  // A frozen server is left for another after three of these.
  pingInterval: 2000,
  maxPingOut: 2,
  // Otherwise the client gives up for good on a server that restarts with the wrong accounts.
  ignoreAuthErrorAbort: true,
  noAsyncTraces: true,
};

/** Once connected, it connects again by itself for as long as it is open. */
export async function connectTo(addresses: string[]): Promise<NatsConnection> {
  const urls = addresses.map((address) => new URL(address));
  const servers = urls.map(({ host }) => host);
  const tls = urls.some(({ protocol }) => protocol === 'tls:') ? { tls: tlsOptionsFor(urls) } : {};
  try {
    return await connect({ ...OPTIONS, ...credentialsOf(urls), ...tls, servers });
  } catch (cause) {
    const where = `NATS at ${servers.join(', ')}`;
    throw new HostError(
      cause instanceof errors.AuthorizationError
        ? `${where} refused the credentials. Give them in BLOCKYARD_NATS_URL as nats://user:password@host or nats://token@host.`
        : `Cannot connect to ${where} (${messageOf(cause) || 'connection refused'}). Start it, or correct BLOCKYARD_NATS_URL.`,
      { cause },
    );
  }
}

/** The client does not tell Node which IP address it dialled, so Node would ask for a certificate of "localhost". */
function tlsOptionsFor(urls: URL[]): object {
  const listed = urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ''));
  return {
    checkServerIdentity(name: string, certificate: PeerCertificate): Error | undefined {
      const faults = (name === 'localhost' ? listed : [name]).map((each) => checkServerIdentity(each, certificate));
      return faults.every(Boolean) ? faults[0] : undefined;
    },
  };
}

/** The client ignores those in an address, and has one set for all servers. */
function credentialsOf(urls: URL[]): ConnectionOptions {
  const [first, ...others] = urls.filter(({ username }) => username);
  if (!first) return {};
  const { username, password } = first;
  if (others.some((url) => url.username !== username || url.password !== password)) {
    throw new Error('its addresses have different credentials');
  }
  return password ? { user: decode(username), pass: decode(password) } : { token: decode(username) };
}
