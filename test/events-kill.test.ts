import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { askHost } from '../src/host/control/control-client.ts';
import { DataFolder } from '../src/host/data/data-folder.ts';
import { isAlive } from './support/apps.ts';
import { busComponent, declaring, shopApp } from './support/events.ts';

const TOTAL = 10_000;
const VICTIMS = ['host', 'shop', 'mail'];

// It never sends an event twice, so that a loss cannot be covered up. An id is noted once its publish has resolved.
const PUBLISHER = busComponent(`
  let count = 0;
  let last = 0;
  const run = process.pid + '.' + Date.now();
  globalThis.publishSome = (wanted) => {
    last = count + wanted;
    const keepPublishing = async () => {
      while (count < last) note((await EventBus.publish('order.placed', { id: run + '-' + ++count })).id);
    };
    return Promise.all(Array.from({ length: 16 }, keepPublishing));
  };`);
// The pauses keep it behind, so that there are events in flight at every kill.
const SUBSCRIBER = busComponent(`
  let handled = 0;
  EventBus.subscribe(async ({ id }) => {
    if (++handled % 4 === 0) await sleep(1);
    note(id);
  });`);

test('every event whose publish resolved is delivered, though host, publisher and subscriber are killed', async () => {
  const app = shopApp({ shop: { code: PUBLISHER, ...declaring('order.placed') }, mail: { code: SUBSCRIBER } });
  const start = () => app.start({ args: ['--max-restarts', '1000'] });
  let host = await start();
  const folder = new DataFolder(host.data);
  const published = () => app.notesOf('shop');
  const isOwed = (latest = published().at(-1)) => !app.notesOf('mail').includes(latest);
  async function runningPids() {
    for (; ; await sleep(20)) {
      const { healthy, components } = await askHost(folder, 'status', {});
      if (healthy && components.every(({ pid }) => isAlive(pid))) {
        return Object.fromEntries([['host', host.pid], ...components.map(({ name, pid }) => [name, pid])]);
      }
    }
  }

  // Each of them four times, in an order and after numbers of events that the seed decides.
  const everyVictim = fc.shuffledSubarray(VICTIMS, { minLength: VICTIMS.length });
  const victims = fc.sample(everyVictim, 4).flat();
  const steps = fc.sample(fc.noBias(fc.integer({ min: 100, max: 700 })), victims.length);
  for (const [index, victim] of victims.entries()) {
    const pids = await runningPids();
    const killAt = published().length + steps[index];
    const publishing = host.run('shop', 'publishSome(Infinity)').catch(() => {});
    while (published().length < killAt || !isOwed()) await sleep(1);
    process.kill(pids[victim], 'SIGKILL');
    if (victim === 'mail') await host.run('shop', 'publishSome(0)');
    await publishing;
    await expect.poll(() => (victim === 'host' ? VICTIMS : [victim]).some((name) => isAlive(pids[name]))).toBe(false);
    if (victim === 'host') host = await start();
  }
  await runningPids();
  await host.run('shop', `publishSome(${Math.max(TOTAL - published().length, 0)})`);

  const subscribers = () => askHost(folder, 'listSubscribers', {});
  await expect.poll(subscribers, { timeout: 60_000 }).toMatchObject([{ name: 'mail', waiting: 0, dead: 0 }]);
  const delivered = new Set(app.notesOf('mail'));
  expect(published().length).toBeGreaterThanOrEqual(TOTAL);
  expect(published().filter((id) => !delivered.has(id))).toEqual([]);

  // Repeats aside, each run of the publisher arrives in its order.
  const lastOfRun = new Map();
  const outOfOrder = [...delivered].filter((id) => {
    const [run, number] = id.split('-');
    const last = lastOfRun.get(run) ?? 0;
    lastOfRun.set(run, Number(number));
    return Number(number) !== last + 1;
  });
  expect(outOfOrder).toEqual([]);
}, 240_000);
