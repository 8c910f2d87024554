import { expect, test } from 'vitest';
import { startHost } from './support/host.ts';
import { lastingPort } from './support/ports.ts';
import { WORKLOAD_ENV, workloadApp } from './support/workload/app.ts';
import { startWorkload } from './support/workload/workload.ts';

test('one host loses nothing and bills nothing twice while it and each component are killed', {
  timeout: 300_000,
}, async () => {
  const dir = workloadApp();
  const options = { args: ['--port', String(await lastingPort())], env: WORKLOAD_ENV };
  let host = await startHost(dir, options);
  const workload = await startWorkload(host.url);
  await workload.goesOn();

  for (const { pid } of (await host.status()).components) {
    process.kill(pid, 'SIGKILL');
    await workload.goesOn();
  }
  await host.stop('SIGKILL');
  host = await startHost(dir, options);
  await workload.goesOn();
  await workload.stop();

  await workload.expectNothingLost(host.data);
  const verified = await host.cli('billing', 'verify');
  expect(verified.code, verified.stdout + verified.stderr).toBe(0);
});
