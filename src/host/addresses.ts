import { isIPv6 } from 'node:net';
import { LOOPBACK } from '../protocol/service.ts';
import { HostError } from './host-error.ts';

/** The origin at which this machine reaches a server bound to the given address. */
export function localOrigin(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? LOOPBACK : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

export function explainListenError(error: unknown, host: string, port: number): unknown {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return new HostError(
        `Port ${port} on ${host} is in use. Stop what listens there, or choose another with --port.`,
      );
    case 'EACCES':
      return new HostError(`This user may not listen on port ${port}. Choose one above 1023 with --port.`);
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return new HostError(`${host} is not an address of this machine. Choose one with --host, or 0.0.0.0 for all.`);
    default:
      return error;
  }
}
