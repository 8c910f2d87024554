import { Server } from 'node:net';
import { LOOPBACK } from '../protocol/service.ts';

/** Makes `listen(port)` mean loopback, where Node means every address: that would let the world past the gateway. */
export function bindToLoopback(): void {
  const listen = Server.prototype.listen as (this: Server, ...args: unknown[]) => Server;
  Server.prototype.listen = function listenOnLoopback(this: Server, ...args: unknown[]): Server {
    return listen.apply(this, withLoopback(args));
  };
}

function withLoopback(args: unknown[]): unknown[] {
  const [first, ...rest] = args;
  if (typeof first === 'function') return [0, LOOPBACK, first];
  if (typeof first === 'object' && first !== null) {
    const options = first as { host?: string };
    return 'port' in options && !options.host ? [{ ...options, host: LOOPBACK }, ...rest] : args;
  }
  const isSocketPath = typeof first === 'string' && !(Number(first) >= 0);
  const namesHost = typeof rest[0] === 'string' && rest[0] !== '';
  if (isSocketPath || namesHost) return args;
  return [first ?? 0, LOOPBACK, ...(rest[0] ? rest : rest.slice(1))];
}
