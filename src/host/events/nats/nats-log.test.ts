import { randomUUID } from 'node:crypto';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventOf, idsOf, readFrom, testEventLog } from '../../../../test/support/event-log-contract.ts';
import { hasNats, type Nats, startNats } from '../../../../test/support/nats.ts';
import { need } from '../../../../test/support/needs.ts';
import { readEventLimits } from '../../../protocol/event-limits.ts';
import { Dispatcher } from '../dispatcher.ts';
import { LogKeeper } from '../log-keeper.ts';
import { durableOf, Names } from './names.ts';
import { type NatsLogOptions, natsLogAt } from './nats-log.ts';

let nats: Nats;
beforeAll(async () => {
  if (hasNats) nats = await startNats();
});
beforeEach((context) => need(context, hasNats, 'nats-server'));
afterAll(() => nats?.close());

const sourceOf = (options: Partial<NatsLogOptions> = {}) =>
  natsLogAt({
    urls: nats.url.split(','),
    appId: randomUUID(),
    duplicateWindowMs: 600_000,
    maxEventBytes: 256 * 1024,
    exclusively: (work) => work(),
    onOutage() {},
    ...options,
  });

async function open(options?: Partial<NatsLogOptions>) {
  const log = await sourceOf(options).open(() => {});
  onTestFinished(() => log.close());
  return log;
}

/** A host's keeper. */
function keeperOf(appId: string, components: string[]) {
  const logger = { debug() {}, info() {}, warn: vi.fn(), error: vi.fn() };
  const source = sourceOf({ appId });
  const keeper = new LogKeeper(components, { source, logger, retentionMs: 60_000, onEvents() {}, onBroken() {} });
  onTestFinished(() => keeper.close());
  return Object.assign(keeper, { logger });
}

async function manager() {
  const connection = await connect({ servers: nats.url.split(',') });
  onTestFinished(() => connection.close());
  return jetstreamManager(connection);
}

describe('the contract', () => testEventLog(() => sourceOf(), { copiesDeadLetters: true, mayRepeatAtClose: true }));

test('a repeated id is dropped only within the window, which a later start may change', async () => {
  const appId = randomUUID();
  await open({ appId });
  const log = await open({ appId, duplicateWindowMs: 200 });
  const appendAndList = () => log.append([eventOf('a')]).then(async () => idsOf(await log.list({ limit: 9 })));
  await expect.poll(appendAndList).toBe('a a');
});

test('names and types may hold what subjects cannot, and apps do not see each other', async () => {
  const [log, other] = await Promise.all([open(), open()]);
  const names = ['a.b', 'a b', '*', '>', '%s', '报告', 'a~002eb'];
  const long = 'x'.repeat(5000);
  for (const name of names) await log.addConsumer(name);
  await log.append([...names.map((name) => eventOf(`${name}\r\n`, name, name)), eventOf('long', 'shop', long)]);
  expect(await log.consumers()).toEqual(names.toSorted());
  for (const name of names) expect(idsOf(await log.list({ source: name, type: name, limit: 9 }))).toBe(`${name}\r\n`);
  expect(idsOf(await log.list({ type: long, limit: 9 }))).toBe('long');
  const { got } = readFrom(log, '*');
  await expect.poll(() => got.length).toBe(names.length);
  expect([await other.list({ limit: 9 }), await other.consumers()]).toEqual([[], []]);
});

test('a replay waits for its own consumer alone, and is no event to watchers or in a list', async () => {
  const log = await open();
  const heard = [];
  log.watch((events) => heard.push(...events));
  for (const name of ['mail', 'stock']) await log.addConsumer(name);
  await log.append([eventOf('a')]);
  const [mail, stock] = [readFrom(log, 'mail'), readFrom(log, 'stock')];
  await Promise.all([mail.until('a'), stock.until('a')]);
  mail.bury(mail.seqOf('a'), 'no');
  stock.ack(stock.seqOf('a'));
  for (const reader of [mail, stock]) reader.close();
  await Promise.all([log.replay('mail'), log.replay('mail')]);
  await log.append([eventOf('b')]);
  expect([(await log.lag('mail')).waiting, (await log.lag('stock')).waiting]).toEqual([2, 1]);
  await expect.poll(() => idsOf(heard)).toBe('a b');
  expect(idsOf(await log.list({ limit: 9 }))).toBe('a b');
});

test('a backlog of large events stays in NATS until the subscriber has room for it', async () => {
  const appId = randomUUID();
  const log = await open({ appId });
  await log.addConsumer('mail');
  const ids = Array.from({ length: 60 }, (_, index) => `e${index}`);
  await log.append(ids.map((id) => ({ ...eventOf(id), json: JSON.stringify({ id, text: 'x'.repeat(260_000) }) })));
  const reader = readFrom(log, 'mail', { events: 256, bytes: 1_000_000 });
  await reader.untilOnly('e0 e1 e2 e3');
  const { num_pending } = await (await manager()).consumers.info(new Names(appId).eventStream, durableOf('mail'));
  expect(num_pending).toBeGreaterThan(40);

  const ackAll = () => {
    for (const { seq } of reader.got) reader.ack(seq);
    return idsOf(reader.got);
  };
  await expect.poll(ackAll).toBe(ids.join(' '));
});

describe('hosts that differ in their components', () => {
  test('one on which a component does not subscribe leaves its events held while it does on another', async () => {
    const appId = randomUUID();
    const log = await keeperOf(appId, ['mail']).get();
    await log.append([eventOf('a')]);
    const reader = readFrom(log, 'mail');
    await reader.until('a');
    onTestFinished(() => void vi.useRealTimers());
    const letADayPass = () => vi.setSystemTime(Date.now() + 86_500_000);
    letADayPass();
    await log.attend(['mail']);

    const idle = keeperOf(appId, ['mail']);
    const looks = vi.spyOn(idle, 'getExisting');
    const state = { component: { did: 'mail', name: 'mail' }, status: 'running', port: 1 };
    const dispatcher = new Dispatcher(state, idle, { ...readEventLimits(), retentionMs: 20 }, idle.logger);
    onTestFinished(() => dispatcher.close());
    await expect.poll(() => looks.mock.calls.length + idle.logger.warn.mock.calls.length).toBeGreaterThan(1);
    await log.prune(Date.now());
    expect(await log.lag('mail')).toMatchObject({ isHolding: true, waiting: 1 });

    reader.close();
    letADayPass();
    await expect.poll(() => log.lag('mail')).toMatchObject({ isHolding: false });
  });

  test('one that lacks a component leaves its events held', async () => {
    const appId = randomUUID();
    const log = await keeperOf(appId, ['shop', 'mail']).get();
    await log.append([eventOf('a')]);
    await readFrom(log, 'mail').until('a');
    const older = await keeperOf(appId, ['shop']).get();
    await older.prune(Date.now() + 1000);
    expect(await older.lag('mail')).toMatchObject({ isHolding: true, waiting: 1 });

    // No host has had it for over an hour.
    vi.setSystemTime(Date.now() + 3_700_000);
    onTestFinished(() => void vi.useRealTimers());
    expect(await (await keeperOf(appId, ['shop']).get()).lag('mail')).toMatchObject({ isHolding: false });
  });

  test('one that is late with a removal spares the component that was added again', async () => {
    const appId = randomUUID();
    const [quick, late] = [keeperOf(appId, ['mail']), keeperOf(appId, ['mail'])];
    const log = await quick.get();
    await late.get();
    await log.append([eventOf('before')]);
    quick.setConsumers([]);
    quick.setConsumers(['mail']);
    await (await quick.get()).append([eventOf('after')]);
    late.setConsumers([]);
    await late.get();
    await readFrom(log, 'mail').untilOnly('after');
  });
});

test('streams that NATS has lost are made again, with their consumers', async () => {
  const appId = randomUUID();
  const keeper = keeperOf(appId, ['mail']);
  await keeper.get();
  const { eventStream, recordStream } = new Names(appId);
  const { streams } = await manager();
  for (const name of [recordStream, eventStream]) await streams.delete(name);
  await expect
    .poll(() => keeper.logger.error)
    .toHaveBeenCalledWith(expect.stringContaining('no longer has the stream'));
  await expect.poll(() => keeper.outage).toBeUndefined();
  const log = await keeper.get();
  await log.append([eventOf('a')]);
  await readFrom(log, 'mail').until('a');
});

test("a watcher hears of another host's events", async () => {
  const appId = randomUUID();
  const [here, there] = [await open({ appId }), await open({ appId })];
  const heard = [];
  here.watch((events) => heard.push(...events));
  expect(await here.list({ limit: 1 })).toEqual([]);
  await there.append([eventOf('a'), eventOf('b')]);
  await expect.poll(() => heard).toEqual(await here.list({ limit: 9 }));
});

test('an event that NATS has no room for is refused with the cause, and is no outage', async () => {
  const appId = randomUUID();
  const log = await open({ appId });
  await (await manager()).streams.update(new Names(appId).eventStream, { max_msgs: 1, discard: 'new' });
  await expect(log.append([eventOf('a'), eventOf('b')])).rejects.toThrow('maximum messages exceeded');
  expect(log.outage).toBeUndefined();
});

describe('at the start', () => {
  async function serverWith(options: Parameters<typeof startNats>[0]) {
    const server = await startNats(options);
    onTestFinished(() => server.close());
    return (credentials = '') => ({ urls: [server.url.replace('//', `//${credentials}`)] });
  }

  test.for([
    ['a password', 'authorization { user: app, password: "p@ss:w/rd" }', 'app:p%40ss%3Aw%2Frd@', 'app:hunter2@'],
    ['a token', 'authorization { token: "t0ken" }', 't0ken@', 'hunter2@'],
  ])('%s in the address is used, and a wrong one is not repeated', async ([, config, right, wrong]) => {
    const at = await serverWith({ config });
    await (await open(at(right))).append([eventOf('a')]);
    await expect(open(at(wrong))).rejects.toThrow(/^NATS at 127\.0\.0\.1:\d+ refused the credentials(?!.*hunter2)/);
    await expect(open(at())).rejects.toThrow('refused the credentials');
  });

  test('a server or an account without JetStream is refused', async () => {
    const without = await serverWith({ hasJetStream: false });
    await expect(open(without())).rejects.toThrow(/no JetStream.*--jetstream/);
    const config = 'accounts { A { jetstream: enabled }, B { users: [{ user: b, password: b }] } }';
    await expect(open((await serverWith({ config }))('b:b@'))).rejects.toThrow('no JetStream');
  });

  test('a server that is stopped, lacks TLS or takes too little is refused', async () => {
    const stopped = await startNats();
    await stopped.close();
    await expect(open({ urls: [stopped.url] })).rejects.toThrow(/Cannot connect to NATS at .*refused/);
    await expect(open({ urls: [nats.url.replace('nats:', 'tls:')] })).rejects.toThrow(/Cannot connect.*tls/i);
    await expect(open({ maxEventBytes: 2_000_000 })).rejects.toThrow('Raise its max_payload');
  });

  test('a stream of a later format is refused', async () => {
    const appId = randomUUID();
    await open({ appId });
    await (await manager()).streams.update(new Names(appId).eventStream, { description: 'Blockyard, format 2' });
    await expect(open({ appId })).rejects.toThrow(/format 2.*Upgrade Blockyard/);
  });
});
