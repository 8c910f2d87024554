// What every EventLog must do. An implementation's own test file calls this, and adds only its quirks.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import type { Delivery, EventLog, LogSource, StoredEvent } from '../../src/host/events/event-log.ts';

const WIDE = { events: 1000, bytes: 10_000_000 };
const PAGE = { after: 0, limit: 100 };

export function eventOf(id: string, source = 'shop', type = 'order.placed') {
  return { source, id, type, json: JSON.stringify({ id, source, type }) };
}

export const idsOf = (events: StoredEvent[]) => events.map(({ json }) => JSON.parse(json).id).join(' ');

const append = (log: EventLog, ids: string, source?: string) =>
  log.append(ids.split(' ').map((id) => eventOf(id, source)));

/** A reader that settles nothing until it is told to. */
export function readFrom(log: EventLog, consumer: string, window = WIDE) {
  const got: Delivery[] = [];
  const reader = log.read(consumer, window, (deliveries) => got.push(...deliveries));
  return {
    ack: reader.ack.bind(reader),
    retry: reader.retry.bind(reader),
    bury: reader.bury.bind(reader),
    close: reader.close.bind(reader),
    got,
    seqOf: (id: string) => got.find(({ json }) => JSON.parse(json).id === id)?.seq as number,
    until: (ids: string) => expect.poll(() => idsOf(got)).toBe(ids),
    /** Fails if anything else comes soon. */
    async untilOnly(ids: string) {
      await this.until(ids);
      await sleep(50);
      expect(idsOf(got)).toBe(ids);
    },
  };
}

/** Where JetStream differs. Beyond these, it drops a repeated id only within a window, which no test here outlasts. */
interface Differences {
  /** A dead letter is a copy, so its event leaves the list at the usual time. */
  copiesDeadLetters?: boolean;
  /** A retry that falls due just as a reader closes can make server 2.9 hand another event out again. */
  mayRepeatAtClose?: boolean;
}

/** @param newSource Gives an empty log, which can be opened again after it was closed. */
export function testEventLog(newSource: () => LogSource | Promise<LogSource>, differences: Differences = {}) {
  async function setUp() {
    const source = await newSource();
    const open = () => source.open((error) => expect.unreachable(error.message));
    let log = await open();
    onTestFinished(() => log.close());
    await log.addConsumer('mail');
    const reopen = async () => {
      await log.close();
      log = await open();
      return log;
    };
    return { log, reopen };
  }
  const lagOf = (log: EventLog) => expect.poll(() => log.lag('mail'));
  const pruneAll = async (log: EventLog) => {
    await log.prune(Date.now() + 1000);
    return idsOf(await log.list({ limit: 100 }));
  };

  test('events are kept in order, byte for byte, across a reopening', async () => {
    const { log, reopen } = await setUp();
    const odd = { ...eventOf('b'), json: JSON.stringify({ id: 'b', text: "报告 🧱 \0 \ud800 '; --" }) };
    await Promise.all([log.append([eventOf('a'), odd]), append(log, 'c')]);
    const stored = await (await reopen()).list({ limit: 10 });
    expect(stored.map(({ json }) => json)).toEqual([eventOf('a').json, odd.json, eventOf('c').json]);
  });

  test("a source's repeated id is dropped, and watchers hear of each event once", async () => {
    const { log, reopen } = await setUp();
    const heard: StoredEvent[] = [];
    log.watch((events) => heard.push(...events));
    await Promise.all([append(log, 'a a b'), append(log, 'b'), append(log, 'a', 'blog')]);
    await expect.poll(() => heard).toEqual(await log.list({ limit: 10 }));
    const again = await reopen();
    await append(again, 'a c');
    expect(idsOf(await again.list({ limit: 10 }))).toBe('a b a c');
  });

  test('a list pages both ways, and filters', async () => {
    const { log } = await setUp();
    expect(await log.list({ limit: 5 })).toEqual([]);
    const filler = Array.from({ length: 12_000 }, (_, index) => eventOf(`f${index}`));
    await log.append([eventOf('a', 'blog'), ...filler, eventOf('b', 'blog', 'post.added'), eventOf('c'), eventOf('d')]);
    const [c] = await log.list({ limit: 2 });
    expect(idsOf(await log.list({ before: c.seq, limit: 2 }))).toBe('f11999 b');
    expect(idsOf(await log.list({ after: c.seq, limit: 2 }))).toBe('d');
    expect(idsOf(await log.list({ after: 0, limit: 2 }))).toBe('a f0');
    expect(idsOf(await log.list({ source: 'blog', limit: 9 }))).toBe('a b');
    expect(idsOf(await log.list({ after: 0, type: 'post.added', limit: 9 }))).toBe('b');
  });

  test('a consumer gets what others publish from its making on, whenever it first reads', async () => {
    const { log } = await setUp();
    await append(log, 'a');
    await log.addConsumer('stock');
    await append(log, 'b');
    await append(log, 'own', 'stock');
    await log.addConsumer('stock');
    const [mail, stock] = [readFrom(log, 'mail'), readFrom(log, 'stock')];
    await append(log, 'c');
    await mail.until('a b own c');
    await stock.until('b c');
    expect(await log.consumers()).toEqual(['mail', 'stock']);
  });

  test('a long run of its own events does not stall a consumer', async () => {
    const { log } = await setUp();
    await log.append([...Array.from({ length: 21_000 }, (_, index) => eventOf(`${index}`, 'mail')), eventOf('a')]);
    await readFrom(log, 'mail').until('a');
  });

  test('a removed consumer starts afresh when it is added again', async () => {
    const { log } = await setUp();
    const before = readFrom(log, 'mail');
    await append(log, 'a b');
    await before.until('a b');
    before.bury(before.seqOf('a'), 'no');
    await log.removeConsumer('mail');
    expect(await log.consumers()).toEqual([]);
    await log.addConsumer('mail');
    await append(log, 'c');
    await readFrom(log, 'mail').untilOnly('c');
    expect(await log.deadLetters('mail', PAGE)).toEqual([]);
  });

  test.for([
    { events: 2, bytes: 1_000_000 },
    { events: 100, bytes: eventOf('a').json.length + 1 },
  ])('a reader has no more than its window of %j, and holds nobody else up', async (window) => {
    const { log } = await setUp();
    await log.addConsumer('stock');
    await append(log, 'a b c d');
    const slow = readFrom(log, 'mail', window);
    await readFrom(log, 'stock').until('a b c d');
    await slow.untilOnly('a b');
    slow.ack(slow.seqOf('a'));
    await slow.untilOnly('a b c');
  });

  test('what is unacknowledged at a close comes again, first, in order and with no failure', async () => {
    const { log, reopen } = await setUp();
    await append(log, 'a b c d e');
    const first = readFrom(log, 'mail', { ...WIDE, events: 3 });
    await first.until('a b c');
    first.ack(first.seqOf('b'));
    first.close();
    const second = readFrom(log, 'mail');
    await second.until('a c d e');
    second.ack(second.seqOf('a'));
    const third = readFrom(await reopen(), 'mail');
    await third.untilOnly('c d e');
    expect(third.got.map(({ failures }) => failures)).toEqual([0, 0, 0]);
  });

  test('a failed event waits for its delay while later ones flow, across a reopening too', async () => {
    const { log, reopen } = await setUp();
    const reader = readFrom(log, 'mail', { ...WIDE, events: 1 });
    await append(log, 'a b c');
    await reader.until('a');
    reader.retry(reader.seqOf('a'), 'not today', 86_400_000);
    await reader.until('a b');
    const failedAt = Date.now();
    reader.retry(reader.seqOf('b'), 'not now', 300);
    await expect.poll(() => idsOf(reader.got)).toBe('a b c');
    reader.ack(reader.seqOf('c'));
    const next = readFrom(await reopen(), 'mail');
    await next.untilOnly('b');
    expect(next.got[0].failures).toBe(1);
    expect(Date.now() - failedAt).toBeGreaterThanOrEqual(300);
  });

  test('a retry without a delay keeps its place before what is given back', async () => {
    const { log } = await setUp();
    await append(log, 'a b c');
    const first = readFrom(log, 'mail');
    await first.until('a b c');
    first.retry(first.seqOf('a'), 'crashed', 0);
    first.close();
    const second = readFrom(log, 'mail');
    await second.until('a b c');
    expect(second.got.map(({ failures }) => failures)).toEqual([1, 0, 0]);
  });

  test('dead letters last until they are replayed, to their consumer alone, or discarded', async () => {
    const { log, reopen } = await setUp();
    await log.addConsumer('stock');
    await append(log, 'a b c');
    const [mail, stock] = [readFrom(log, 'mail'), readFrom(log, 'stock')];
    await Promise.all([mail.until('a b c'), stock.until('a b c')]);
    for (const { seq } of stock.got) stock.ack(seq);
    for (const { seq } of mail.got) mail.bury(seq, `failed on ${seq}`);

    const again = await reopen();
    expect(await pruneAll(again)).toBe(differences.copiesDeadLetters ? '' : 'a b c');
    const [a, b] = await again.deadLetters('mail', { after: 0, limit: 2 });
    expect(a).toMatchObject({ json: eventOf('a').json, failures: 1, error: `failed on ${a.seq}` });
    expect(idsOf(await again.deadLetters('mail', { after: b.seq, limit: 2 }))).toBe('c');

    const [mailAgain, stockAgain] = [readFrom(again, 'mail'), readFrom(again, 'stock')];
    expect(await again.replay('stock', a.seq)).toBe(0);
    expect(await again.discard('mail', a.seq)).toBe(1);
    expect(await again.replay('mail', b.seq)).toBe(1);
    await mailAgain.untilOnly('b');
    expect(await again.replay('mail')).toBe(1);
    await mailAgain.until('b c');
    expect([mailAgain.got[0].failures, stockAgain.got]).toEqual([0, []]);
    for (const { seq } of mailAgain.got) mailAgain.ack(seq);
    await lagOf(again).toMatchObject({ waiting: 0, dead: 0 });
    expect(await pruneAll(again)).toBe('');
  });

  test('readers of one consumer share its events, and cannot settle for each other', async () => {
    const { log } = await setUp();
    const [one, two] = [1, 2].map(() => readFrom(log, 'mail', { ...WIDE, events: 2 }));
    await append(log, 'a b c d');
    await expect.poll(() => idsOf([...one.got, ...two.got].sort((x, y) => x.seq - y.seq))).toBe('a b c d');
    const ofOne = idsOf(one.got);
    for (const { seq } of [...one.got, ...two.got]) two.ack(seq);
    one.close();
    await expect.poll(() => idsOf(two.got.slice(2))).toBe(ofOne);
  });

  test('lag counts what is owed, and a backlog can be skipped', async () => {
    const { log } = await setUp();
    await append(log, 'a b c d e');
    await append(log, 'own', 'mail');
    expect(await log.lag('mail')).toMatchObject({ isHolding: false, waiting: 0 });
    const reader = readFrom(log, 'mail', { ...WIDE, events: 4 });
    await reader.until('a b c d');
    reader.ack(reader.seqOf('a'));
    reader.retry(reader.seqOf('c'), 'later', 86_400_000);
    reader.bury(reader.seqOf('d'), 'never');
    await lagOf(log).toEqual({ isHolding: true, waiting: 3, retrying: 1, dead: 1, oldestAt: expect.any(Number) });

    expect(await log.skipBacklog('mail')).toBe(3);
    expect(await log.lag('mail')).toEqual({ isHolding: true, waiting: 0, retrying: 0, dead: 1, oldestAt: undefined });
    reader.close();
    await append(log, 'f');
    await readFrom(log, 'mail').untilOnly('f');
  });

  test('old events go, unless a consumer that has read still owes them', async () => {
    const { log } = await setUp();
    await log.addConsumer('never');
    await append(log, 'a b c');
    const reader = readFrom(log, 'mail');
    await reader.until('a b c');
    reader.ack(reader.seqOf('a'));
    reader.close();
    await lagOf(log).toMatchObject({ waiting: 2 });
    await log.prune(Date.now() - 60_000);
    expect(idsOf(await log.list({ limit: 9 }))).toBe('a b c');
    await append(log, 'd');
    expect(await pruneAll(log)).toBe('b c d');

    await log.stopHolding('mail');
    expect(await pruneAll(log)).toBe('');
    await append(log, 'e');
    const late = readFrom(log, 'never');
    await late.untilOnly('e');
    expect(late.seqOf('e')).toBeGreaterThan(reader.seqOf('c') + 1);
  });

  test('pruning forgets no event that is in hand or waits for a retry', async () => {
    const { log } = await setUp();
    await append(log, 'a b c');
    const first = readFrom(log, 'mail');
    await first.until('a b c');
    first.ack(first.seqOf('a'));
    first.retry(first.seqOf('c'), 'later', 86_400_000);
    await lagOf(log).toMatchObject({ waiting: 2, retrying: 1 });
    expect(await pruneAll(log)).toBe('b c');
    expect(await log.lag('mail')).toMatchObject({ waiting: 2, retrying: 1 });
    first.close();
    await readFrom(log, 'mail').untilOnly('b');
  });

  test('whatever readers do, each event ends up acknowledged or dead, and is never handed out twice at once', {
    timeout: 180_000,
  }, async () => {
    const { log } = await setUp();
    let run = 0;
    const step = fc.constantFrom('append', 'append', 'ack', 'ack', 'retry', 'bury', 'close', 'prune', 'pause');
    const property = fc.asyncProperty(
      fc.array(fc.tuple(step, fc.nat(1), fc.nat(9)), { minLength: 40, maxLength: 80 }),
      async (steps) => {
        const name = `consumer ${++run}`;
        await log.addConsumer(name);
        const open = () => readFrom(log, name, { ...WIDE, events: 3 });
        const readers = [open(), open()];
        await expect.poll(async () => (await log.lag(name)).isHolding).toBe(true);
        const owed = new Set<string>();
        const buried = new Set<number>();
        const finish = ({ json }: Delivery) =>
          expect.soft(owed.delete(JSON.parse(json).id) || differences.mayRepeatAtClose).toBe(true);

        for (const [index, [action, which, pick]] of steps.entries()) {
          const reader = readers[which];
          const take = () => reader.got.splice(pick % (reader.got.length || 1), 1);
          if (action === 'append') {
            owed.add(`${run}.${index}`);
            await append(log, `${run}.${index}`);
          } else if (action === 'close') {
            reader.close();
            readers[which] = open();
          } else if (action === 'prune') await log.prune(Date.now() + 1000);
          else if (action === 'pause') await sleep(1);
          else {
            for (const delivery of take()) {
              if (action !== 'retry') finish(delivery);
              if (action === 'bury') buried.add(delivery.seq);
              reader[action](delivery.seq, 'failed', pick);
            }
          }
        }
        const drain = () => {
          for (const reader of readers) {
            for (const delivery of reader.got.splice(0)) {
              finish(delivery);
              reader.ack(delivery.seq);
            }
          }
          return owed.size;
        };
        await expect.poll(drain, { interval: 2, timeout: 45_000 }).toBe(0);
        const drainedLag = () => {
          drain();
          return log.lag(name);
        };
        await expect.poll(drainedLag, { timeout: 45_000 }).toMatchObject({ waiting: 0, dead: buried.size });
        await log.removeConsumer(name);
      },
    );
    await fc.assert(property, { numRuns: 20 });
  });
}
