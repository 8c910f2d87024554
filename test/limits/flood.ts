import { connect } from 'node:net';

export const MB = 1024 * 1024;
export const FRAMINGS = ['declared', 'chunked'] as const;

interface Flood {
  framing: (typeof FRAMINGS)[number];
  megabytes: number;
  method?: string;
  headers?: Record<string, string>;
  /** Sends only this many, and then waits for the answer. */
  stopAfter?: number;
}

const BLOCK = Buffer.alloc(MB, ' ');
const CHUNK = Buffer.concat([Buffer.from(`${MB.toString(16)}\r\n`), BLOCK, Buffer.from('\r\n')]);

/**
 * Sends a huge body, and gives the answer as it came, headers included. An HTTP client would stop at an early answer.
 * This goes on for as long as the server reads, so that one which keeps what it has refused is found out.
 */
export async function flood(url: string, { framing, megabytes, method = 'POST', headers, stopAfter }: Flood) {
  const { host, hostname, port, pathname } = new URL(url);
  const isChunked = framing === 'chunked';
  const length = isChunked ? { 'transfer-encoding': 'chunked' } : { 'content-length': megabytes * MB };
  const lines = Object.entries({ host, 'content-type': 'application/json', ...length, ...headers });

  // A server may hang up once it has answered.
  const socket = connect(Number(port), hostname).on('error', () => {});
  const send = (data: string | Buffer) => new Promise((resolve) => socket.write(data, resolve));
  let answer = '';
  const answered = new Promise<void>((resolve) => {
    socket.on('close', () => resolve());
    socket.on('data', (data) => {
      answer += data;
      if (isWhole(answer)) resolve();
    });
  });

  await send(`${method} ${pathname} HTTP/1.1\r\n${lines.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`);
  for (let sent = 0; sent < (stopAfter ?? megabytes) && socket.writable; sent++) await send(isChunked ? CHUNK : BLOCK);
  if (isChunked && stopAfter === undefined) await send('0\r\n\r\n');
  await answered;
  socket.destroy();
  return answer;
}

function isWhole(answer: string) {
  const [head = '', body = ''] = answer.split('\r\n\r\n');
  const length = /^content-length: (\d+)/im.exec(head)?.[1];
  return length ? body.length >= Number(length) : answer.endsWith('\r\n0\r\n\r\n');
}
