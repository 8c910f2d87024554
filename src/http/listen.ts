import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';

/** Resolves with the bound port, or rejects with Node's own error. */
export async function listen(server: Server, port: number, host: string): Promise<number> {
  await once(server.listen({ port, host, backlog: 4096 }), 'listening');
  return (server.address() as AddressInfo).port;
}
