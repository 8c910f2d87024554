import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { createServer, type OutgoingHttpHeaders, type RequestListener, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { responseTo } from './gateway.ts';

/** Serves an app until the test ends. Unlike `fetch`, the client sends paths as they are and decodes nothing. */
export async function serveFiles(app: RequestListener) {
  const server = createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;

  const open = (path: string, headers: OutgoingHttpHeaders = {}, method = 'GET') =>
    responseTo(request({ host: '127.0.0.1', port, path, headers, method, agent: false }).end());

  async function get(...args: Parameters<typeof open>) {
    const res = await open(...args);
    const bytes = await buffer(res);
    return { status: res.statusCode, headers: res.headers, bytes, text: bytes.toString() };
  }

  /** The body, or the status if that is not 200. */
  async function read(path: string) {
    const { status, text } = await get(encodeURI(path));
    return status === 200 ? text : status;
  }
  return { port, open, get, read };
}

/** How many descriptors this process has open below a folder. Linux only. */
export function descriptorsIn(dir: string) {
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).startsWith(dir);
    } catch {
      return false;
    }
  }).length;
}
