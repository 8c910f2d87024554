import { request } from 'node:http';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../http/listen.ts';
import { LOOPBACK } from '../../protocol/service.ts';

const REMEMBERED_PORTS = 256;
const WATCH_INTERVAL_MS = 1000;

// A port is free again between our look and the component's listen, so the system could offer it twice.
const handedOut: number[] = [];

export async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server, 0, LOOPBACK);
  await new Promise((resolve) => server.close(resolve));
  if (handedOut.includes(port)) return freePort();
  if (handedOut.push(port) > REMEMBERED_PORTS) handedOut.shift();
  return port;
}

/** Resolves once `HEAD /` gets any HTTP status, or the signal aborts. */
export async function untilAnswering(port: number, signal: AbortSignal): Promise<void> {
  const began = Date.now();
  while (!signal.aborted && !((await isOpen(port)) && (await answers(port, signal)))) {
    // Looks often at first, for a quick start, and seldom for a slow one.
    await sleep(Math.min(10 + (Date.now() - began) / 50, 250));
  }
}

/**
 * Resolves once the port refuses connections twice in a row, or the signal aborts. This notices a server that
 * died under a wrapper such as npm. A busy server still accepts connections, so it is not taken for dead.
 */
export async function untilClosed(port: number, signal: AbortSignal): Promise<void> {
  for (let refusals = 0; refusals < 2 && !signal.aborted; ) {
    await sleep(WATCH_INTERVAL_MS, undefined, { signal }).catch(() => {});
    refusals = signal.aborted || (await isOpen(port)) ? 0 : refusals + 1;
  }
}

/** Only a refusal counts as closed: other errors, such as running out of descriptors, are the host's own. */
function isOpen(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', (error: NodeJS.ErrnoException) => resolve(error.code !== 'ECONNREFUSED'));
  });
}

function answers(port: number, signal: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = request({ host: LOOPBACK, port, method: 'HEAD', agent: false, signal }, (response) => {
      response.resume();
      resolve(true);
    });
    probe.on('error', () => resolve(false)).end();
  });
}
