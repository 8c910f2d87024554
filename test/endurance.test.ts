// Ten minutes of mixed work on loopback. It runs only with `npm run test:endurance`, and needs Linux.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startHost } from './support/host.ts';
import { usageOf } from './support/process-usage.ts';
import { WORKLOAD_ENV, workloadApp } from './support/workload/app.ts';
import { startRudeClients } from './support/workload/rude-clients.ts';
import { startWorkload } from './support/workload/workload.ts';

const MINUTE = 60_000;
const COMPONENTS = ['shop', 'mail', 'billing'];
/** Then the components are left alone, or a leak of theirs could not show. */
const MINUTES_OF_FAULTS = 5;
const MINUTES = 10;
const FAULT_EVERY_MS = 8000;
/** The minutes that are compared with the last one. Each process has warmed up by then. */
const BASELINE = { host: 4, component: 8 };
const ALLOWED_GROWTH = { memory: (before) => before * 0.1, sockets: () => 10, files: () => 5 };

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

test('nothing acknowledged is lost, and memory, sockets and files level off', { timeout: 20 * MINUTE }, async () => {
  const host = await startHost(workloadApp(), { env: WORKLOAD_ENV, args: ['--max-restarts', '1000'] });
  const workload = await startWorkload(host.url, { pauseMs: 10 });
  const rude = startRudeClients(host.url);
  onTestFinished(rude.stop);

  const start = performance.now();
  const minute = () => Math.floor((performance.now() - start) / MINUTE) + 1;
  const pids: Record<string, number> = { host: host.pid };
  const samples = [];
  const sampler = setInterval(() => {
    for (const [name, pid] of Object.entries(pids)) samples.push({ name, minute: minute(), ...usageOf(pid) });
  }, 1000);
  onTestFinished(() => clearInterval(sampler));

  let faults = 0;
  for (; minute() <= MINUTES_OF_FAULTS; faults++) {
    const name = COMPONENTS[faults % COMPONENTS.length];
    await expect.poll(async () => (await host.statusOf(name)).status, { timeout: MINUTE }).toBe('running');
    if (faults % 2) expect(await host.cli('component', 'restart', name)).toMatchObject({ code: 0 });
    else process.kill((await host.statusOf(name)).pid, 'SIGKILL');
    await Promise.all([workload.goesOn(), sleep(FAULT_EVERY_MS)]);
  }
  await expect.poll(async () => (await host.status()).healthy, { timeout: MINUTE }).toBe(true);
  for (const name of COMPONENTS) pids[name] = (await host.statusOf(name)).pid;
  while (minute() <= MINUTES) await workload.goesOn();
  clearInterval(sampler);
  rude.stop();
  await workload.stop();

  const usage = (name: string, measure: string, at: number) =>
    median(samples.filter((each) => each.name === name && each.minute === at).map((each) => each[measure]));
  const rows = Object.keys(pids).flatMap((name) => Object.keys(ALLOWED_GROWTH).map((measure) => [name, measure]));
  const minutes = Array.from({ length: MINUTES }, (_, index) => index + 1);
  console.info({ faults, rudeClients: rude.count(), acknowledged: workload.done });
  console.info(
    rows
      .map(([name, measure]) => `${name} ${measure}: ${minutes.map((at) => usage(name, measure, at) ?? '-').join(' ')}`)
      .join('\n'),
  );

  await workload.expectNothingLost(host.data);
  expect(await host.cli('billing', 'verify')).toMatchObject({ code: 0 });
  for (const [name, measure] of rows) {
    const before = usage(name, measure, name === 'host' ? BASELINE.host : BASELINE.component);
    expect
      .soft(usage(name, measure, MINUTES), `${name} ${measure}`)
      .toBeLessThanOrEqual(before + ALLOWED_GROWTH[measure](before));
  }
});
