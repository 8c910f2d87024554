// Watches the folder in its argument, adds and deletes files one at a time, and prints what that cost. Needs --expose-gc.
import { EventEmitter, once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { initDynamicResourceMiddleware } from '../../dist/files/index.js';

const [folder = '', changes = '0'] = process.argv.slice(2);
const reports = new EventEmitter();

function heapMegabytes() {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 1e6;
}

/** Of the main thread, which does all the work of a change; the collector's threads would drown it. */
const cpuMs = () => Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8'), 10) / 1e6;

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const heapBefore = heapMegabytes();
const began = performance.now();
const { cleanup } = initDynamicResourceMiddleware({
  resourcePaths: [{ path: folder }],
  onReady: (count) => reports.emit('count', count),
});
const [count] = await once(reports, 'count');
const scanMs = performance.now() - began;
const megabytes = heapMegabytes() - heapBefore;
await sleep(200);

const file = join(folder, 'new.png');
const [delays, costs] = /** @type {[number[], number[]]} */ ([[], []]);
for (let change = 0; change < Number(changes); change++) {
  const isAdding = change % 2 === 0;
  if (isAdding) writeFileSync(file, '');
  else rmSync(file);
  const [changedAt, cpuBefore] = [performance.now(), cpuMs()];
  const [now] = await once(reports, 'count');
  delays.push(performance.now() - changedAt);
  // The kernel adds up a thread's time when the thread rests.
  await sleep(2);
  costs.push(cpuMs() - cpuBefore);
  if (now !== count + Number(isAdding)) throw new Error(`The count went from ${count} to ${now}.`);
}
cleanup();
console.log(JSON.stringify({ count, scanMs, megabytes, delayMs: median(delays), cpuMs: median(costs) }));
