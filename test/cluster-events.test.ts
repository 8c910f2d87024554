// Events between real hosts, on PostgreSQL and three NATS servers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { askHost } from '../src/host/control/control-client.ts';
import { DataFolder } from '../src/host/data/data-folder.ts';
import { invite, S } from './support/accounts.ts';
import { getJson, statusAt } from './support/apps.ts';
import { CLUSTER_NEEDS, type Cluster, hasCluster, startCluster } from './support/cluster.ts';
import { busComponent, declaring, numbered, shopApp, withShopCommands } from './support/events.ts';
import { need } from './support/needs.ts';

const METRICS_TOKEN = 'the-token-of-a-scraper-under-test';
/** Elections, and the wait for a dead host's acknowledgements, take seconds each. */
const SLOW = { timeout: 60_000 };
const LONG_TEST = { timeout: 180_000 };

// It never sends an event twice, so that a loss cannot be covered up. An id is noted once its publish has resolved.
const SHOP = busComponent(`
  let count = 0;
  globalThis.isOpen = true;
  globalThis.publishOn = () => Promise.all(Array.from({ length: 4 }, async () => {
    while (isOpen) {
      await EventBus.publish('order.placed', { id: process.pid + '-' + ++count }).then(({ id }) => note(id), () => {});
      await sleep(10);
    }
  }));
  globalThis.post = (id) => fetch('http://127.0.0.1:' + process.env.ABT_NODE_SERVICE_PORT + '${S}/api/events/v1', {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'x-component-did': process.env.BLOCKLET_COMPONENT_DID,
      authorization: 'Bearer ' + process.env.BLOCKLET_COMPONENT_API_KEY,
    },
    body: JSON.stringify({ events: [{ type: 'order.placed', id }] }),
  }).then(async (reply) => ({ status: reply.status, ...(await reply.json()) }));`);
const MAIL = busComponent(`
  globalThis.handled = [];
  EventBus.subscribe(async ({ id, type, data }) => {
    if (type.startsWith('blocklet.')) return type.endsWith('added') && note(data.object.email);
    if (id === 'bad' && !fs.existsSync('mended')) throw new Error('no stamp');
    while (fs.existsSync('busy')) await sleep(10);
    handled.push(id);
    note(id);
  });`);

let cluster: Cluster;
beforeAll(async () => {
  if (hasCluster) cluster = await startCluster({ natsNodes: 3 });
});
beforeEach((context) => need(context, hasCluster, CLUSTER_NEEDS));
afterAll(() => cluster?.close());

async function twoHosts(env: Record<string, string> = {}) {
  const shop = shopApp({ shop: { code: SHOP, ...declaring('order.placed') }, mail: { code: MAIL } });
  const app = await cluster.createApp(shop.dir);
  onTestFinished(() => app.killHosts());
  const hosts = (await app.startHosts(2, { env })).map((host) => ({
    ...withShopCommands(host),
    subscribers: () => askHost(new DataFolder(host.data), 'listSubscribers', {}),
  }));
  return { ...shop, hosts, appId: await hosts[0].run('shop', 'process.env.BLOCKLET_APP_ID') };
}

test('hosts share one consumer, its dead letters and the events about users', LONG_TEST, async () => {
  const env = { BLOCKYARD_EVENT_RETRY_MS: '20', BLOCKYARD_EVENT_ATTEMPTS: '3' };
  const { hosts, notesOf, dir, appId } = await twoHosts(env);
  const [one, two] = hosts;
  const report = await (await cluster.nats.streamLeader(appId)).monitor('jsz?streams=true&config=true');
  const streams = report.account_details[0].stream_detail.filter(({ name }) => name.includes(appId));
  expect(streams.map(({ config }) => config.num_replicas)).toEqual([3, 3]);

  // More than one host's window, while the handlers hold still.
  const ids = numbered(400);
  writeFileSync(join(dir, 'mail/busy'), '');
  const tail = (after?: number) =>
    askHost(new DataFolder(two.data), 'tailEvents', { after, waitMs: after ? 30_000 : 0 });
  await one.place(ids[0]);
  const tailing = tail((await tail()).next);
  await one.place(...ids);
  expect((await tailing).events[0].event.id).toBe('e2');
  await two.place(...ids.slice(0, 50));
  await expect.poll(two.subscribers).toMatchObject([{ name: 'mail', waiting: 400 }]);
  await one.run('mail', 'fs.rmSync("busy")');
  await expect.poll(() => notesOf('mail').toSorted()).toEqual(ids.toSorted());
  for (const host of hosts) {
    const share: string[] = await host.run('mail', 'handled');
    expect(share).toEqual(ids.filter((id) => share.includes(id)));
  }

  await one.place('bad');
  await expect.poll(two.subscribers).toMatchObject([{ waiting: 0, dead: 1 }]);
  expect(await two.events('dead')).toMatchObject([{ attempts: 3, error: expect.stringContaining('no stamp') }]);
  writeFileSync(join(dir, 'mail/mended'), '');
  await one.ok('events', 'replay');
  await expect.poll(() => notesOf('mail').slice(400)).toEqual(['bad']);

  // Both hosts relay the outbox.
  const emails = numbered(4).map((name) => `${name}@example.com`);
  await Promise.all(emails.map((email, index) => invite(hosts[index % 2], 'member', { email })));
  await expect.poll(() => notesOf('mail').slice(401).toSorted()).toEqual(emails);
  expect(await two.events('list', '--type', 'blocklet.user.added')).toHaveLength(4);
});

test('nothing acknowledged is lost when the leader of the stream and then a host are killed', LONG_TEST, async () => {
  const { hosts, notesOf, dir, appId } = await twoHosts();
  const [one, two] = hosts;
  const publishing = hosts.map((host) => host.run('shop', 'publishOn()').catch(() => {}));
  const flowing = async (name: string) => {
    const before = notesOf(name).length;
    await expect.poll(() => notesOf(name).length, SLOW).toBeGreaterThan(before + 100);
  };

  await flowing('mail');
  const leader = await cluster.nats.streamLeader(appId);
  onTestFinished(() => cluster.nats.start());
  await leader.kill();
  await flowing('shop');
  await flowing('mail');

  // So that it dies with events in hand.
  writeFileSync(join(dir, 'mail/busy'), '');
  await flowing('shop');
  await one.stop('SIGKILL');
  await two.run('mail', 'fs.rmSync("busy")');
  await flowing('shop');
  await two.run('shop', 'isOpen = false');
  await Promise.all(publishing);

  await expect.poll(two.subscribers, SLOW).toMatchObject([{ name: 'mail', waiting: 0, dead: 0 }]);
  const delivered = new Set(notesOf('mail'));
  expect(notesOf('shop').filter((id) => !delivered.has(id))).toEqual([]);
});

test('while NATS is frozen or stopped, publishing gets 503 and all else goes on', LONG_TEST, async () => {
  const { hosts, notesOf } = await twoHosts({
    BLOCKYARD_METRICS_TOKEN: METRICS_TOKEN,
    BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS: '1000',
  });
  const [one, two] = hosts;
  const { nats } = cluster;
  onTestFinished(() => nats.resume().then(nats.start));
  const post = (id: string) => one.run('shop', `post('${id}')`);
  const outagesOf = async (host: typeof one) => (await getJson(`${host.url}${S}/health`)).outages;

  for (const [name, leave, comeBack] of [
    ['frozen', nats.pause, nats.resume],
    ['stopped', nats.stop, nats.start],
  ] as const) {
    await leave();
    expect(await post(name)).toMatchObject({ status: 503, error: expect.stringContaining('NATS') });
    await expect.poll(() => outagesOf(two)).toEqual(['nats']);
    expect(await post(name)).toMatchObject({ status: 503, error: expect.stringContaining('NATS is away') });
    await expect.poll(() => post(name)).toMatchObject({ code: 'lasting_outage' });
    // The host's own words, so the SDK has not waited.
    const refusal = { code: 'unavailable', message: expect.stringMatching(/^NATS is away/) };
    await expect(one.place(name, 'never')).rejects.toMatchObject(refusal);
    expect(await statusAt(`${one.url}${S}/health`)).toBe(200);
    const headers = { authorization: `Bearer ${METRICS_TOKEN}` };
    expect(await statusAt(`${one.url}${S}/metrics`, { headers })).toBe(200);
    expect((await one.cli('events', 'list')).stderr).toContain('NATS is away');
    await invite(one, 'member', { email: `${name}@example.com` });

    await comeBack();
    await expect.poll(() => post(name), SLOW).toEqual({ status: 200 });
    await expect.poll(() => notesOf('mail'), SLOW).toEqual(expect.arrayContaining([name, `${name}@example.com`]));
    await expect.poll(() => outagesOf(two), SLOW).toBeUndefined();
  }
  const stored = await two.events('list', '--source', 'shop');
  expect(stored.map(({ event }) => event.id)).toEqual(['frozen', 'stopped']);
  expect(one.output()).toContain('NATS is back.');
});
