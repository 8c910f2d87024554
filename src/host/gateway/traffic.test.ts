import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { listen } from '../../http/listen.ts';
import { createFrontServer, type RequestHandler } from './front-server.ts';
import { Traffic, TrafficCounter } from './traffic.ts';

async function counted(handle: RequestHandler) {
  const counter = new TrafficCounter();
  const front = createFrontServer((req, res) => {
    counter.track(req, res);
    handle(req, res);
  }, 60_000);
  onTestFinished(() => front.close(0));
  const address = `127.0.0.1:${await listen(front.server, 0, '127.0.0.1')}`;
  return { address, counts: () => ({ classes: [...counter.byClass].slice(1), timed: counter.timed }) };
}

test('a client that leaves before the reply counts as 4xx', async () => {
  const leaving = new AbortController();
  const { address, counts } = await counted(() => leaving.abort());
  await expect(fetch(`http://${address}`, { signal: leaving.signal })).rejects.toThrow();
  await expect.poll(counts).toEqual({ classes: [0, 0, 0, 1, 0], timed: 1 });
});

test('a WebSocket counts once, as 1xx', async () => {
  const { address, counts } = await counted((req) => req.takeSocket?.().destroy());
  await once(new WebSocket(`ws://${address}`), 'error');
  expect(counts().classes).toEqual([1, 0, 0, 0, 0]);
});

test('an event stream is counted but not timed', async () => {
  const { address, counts } = await counted((_, res) => res.end());
  await fetch(`http://${address}`, { headers: { accept: 'text/event-stream' } });
  await expect.poll(counts).toEqual({ classes: [0, 1, 0, 0, 0], timed: 0 });
});

test('a component keeps its counter until it leaves the app', () => {
  const traffic = new Traffic();
  traffic.update(['stays', 'leaves']);
  traffic.of('stays').requests = 1;
  traffic.of('leaves').requests = 1;
  traffic.update(['stays']);
  traffic.update(['stays', 'leaves']);
  expect([traffic.of('stays').requests, traffic.of('leaves').requests]).toEqual([1, 0]);
});
