import { once } from 'node:events';
import { createServer, get, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { sendCsv } from './send-csv.ts';

/** `ended` gives what the export threw, if anything. */
async function serve(readAfter: (last: number | undefined) => Promise<number[]>, padding = '') {
  async function* read() {
    for (let page = await readAfter(undefined); page.length > 0; page = await readAfter(page.at(-1))) yield page;
  }
  const columns = { n: (n: number) => n + padding };
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  const ended = once(server, 'request').then(([, res]) =>
    sendCsv(res, { fileName: 'rows.csv', columns, pages: read() }).catch((error) => {
      if (!res.headersSent) res.writeHead(500).end();
      return error;
    }),
  );
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, ended };
}

test('pages are joined after a byte order mark, and only the last row is marked', async () => {
  const { url } = await serve(async (last = 0) => (last < 4 ? [last + 1, last + 2] : []));
  const body = Buffer.from(await (await fetch(url)).arrayBuffer());
  expect(body.toString()).toBe('\uFEFFn,last_row\r\n1,\r\n2,\r\n3,\r\n4,yes\r\n');
});

test('a failure midway breaks the download', async () => {
  const { url, ended } = await serve(async (last = 0) => (last < 3 ? [last + 1] : Promise.reject(new Error('Disk'))));
  await expect(fetch(url).then((reply) => reply.text())).rejects.toThrow();
  expect(await ended).toEqual(new Error('Disk'));
});

test('a failure at the start can still be answered with an error', async () => {
  const { url } = await serve(() => Promise.reject(new Error('Disk')));
  expect((await fetch(url)).status).toBe(500);
});

test('an endless export waits for a client that does not read, and ends when it leaves', async () => {
  let reads = 0;
  const { url, ended } = await serve(async () => [++reads], 'x'.repeat(1 << 20));
  const reply = await new Promise<IncomingMessage>((resolve) => get(url, resolve));
  for (let before = -1; before !== reads && reads < 64; await sleep(200)) before = reads;
  expect(reads).toBeLessThan(64);
  reply.destroy();
  expect(await ended).toBeUndefined();
});
