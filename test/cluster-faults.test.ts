import { expect, onTestFinished, test } from 'vitest';
import { CLUSTER_NEEDS, hasCluster, startCluster } from './support/cluster.ts';
import { need } from './support/needs.ts';
import { hasNginx, NGINX_NEEDS, startNginx } from './support/nginx.ts';
import { lastingPort } from './support/ports.ts';
import { WORKLOAD_ENV, workloadApp } from './support/workload/app.ts';
import { startWorkload } from './support/workload/workload.ts';

test('two hosts behind nginx lose nothing and bill nothing twice while a host, the leader of the stream and PostgreSQL die', {
  timeout: 600_000,
}, async (context) => {
  need(context, hasCluster, CLUSTER_NEEDS);
  need(context, hasNginx, NGINX_NEEDS);
  const dir = workloadApp();
  const cluster = await startCluster({ natsNodes: 3 });
  onTestFinished(cluster.close);
  const app = await cluster.createApp(dir);
  const ports = [await lastingPort(), await lastingPort()];
  const { url } = await startNginx(await lastingPort(), ports);
  const startHost = (port: number) =>
    app.startHost({
      name: `at-${port}`,
      args: ['--port', String(port), '--url', url, '--trust-proxy'],
      env: WORKLOAD_ENV,
    });
  const hosts = await Promise.all(ports.map(startHost));
  const workload = await startWorkload(url);
  await workload.goesOn();

  // Each host in turn, so that the one which holds the subscription is among them.
  for (const [index, port] of ports.entries()) {
    await hosts[index].stop('SIGKILL');
    await workload.goesOn();
    hosts[index] = await startHost(port);
    await workload.goesOn();
  }

  const leader = await cluster.nats.streamLeader();
  await leader.kill();
  await workload.goesOn();

  await cluster.postgres.kill();
  await workload.goesOn(['pages']);
  await cluster.postgres.start();
  await workload.goesOn();

  await leader.start();
  await workload.goesOn();
  await workload.stop();

  await workload.expectNothingLost(app.shared);
  const verified = await hosts[0].cli('billing', 'verify');
  expect(verified.code, verified.stdout + verified.stderr).toBe(0);
  for (const host of hosts) {
    const { components } = await host.status();
    expect(components.map(({ restarts }: { restarts: number }) => restarts)).toEqual([0, 0, 0]);
  }
});
