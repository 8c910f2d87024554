// The SQLite log's thread runs the compiled worker, so these tests need a build.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { eventOf, idsOf, readFrom } from '../../../../test/support/event-log-contract.ts';
import { tempFolder } from '../../../../test/support/folders.ts';
import { hasNats, type Nats, startNats } from '../../../../test/support/nats.ts';
import { need } from '../../../../test/support/needs.ts';
import { sqliteLogAt } from '../sqlite/sqlite-log.ts';
import { moveEvents } from './move-events.ts';
import { natsLogAt } from './nats-log.ts';

let nats: Nats;
beforeAll(async () => {
  if (hasNats) nats = await startNats();
});
beforeEach((context) => need(context, hasNats, 'nats-server'));
afterAll(() => nats?.close());

async function openNats(appId: string) {
  const limits = { duplicateWindowMs: 600_000, maxEventBytes: 1000 };
  const source = natsLogAt({ urls: [nats.url], appId, ...limits, exclusively: (work) => work(), onOutage() {} });
  const log = await source.open(() => {});
  onTestFinished(() => log.close());
  return log;
}

test('each consumer goes on where it was, with its retries and dead letters, after a second try too', async () => {
  const file = join(tempFolder(), 'events.db');
  const old = await sqliteLogAt(file).open(() => {});
  await old.append([eventOf('pruned')]);
  await old.prune(Date.now() + 1000);
  await old.addConsumer('never');
  await old.append(Array.from({ length: 450 }, (_, index) => eventOf(`${index}`)));
  await old.addConsumer('mail');
  await old.append([...'abcde'].map((id) => eventOf(id)));
  await old.append([eventOf('own', 'mail'), eventOf('f')]);
  await old.addConsumer('late');
  const reader = readFrom(old, 'mail');
  await reader.until('a b c d e f');
  reader.ack(reader.seqOf('a'));
  reader.retry(reader.seqOf('b'), 'later', 86_400_000);
  reader.bury(reader.seqOf('d'), 'never');
  await old.close();

  const options = { file, natsUrls: [nats.url], appId: randomUUID() };
  await moveEvents(options);
  const progress: number[][] = [];
  const moved = await moveEvents({ ...options, onProgress: (...counts) => progress.push(counts) });
  expect(moved).toEqual({ events: 457, consumers: 3, waiting: 4, deadLetters: 1 });
  expect(progress.at(-1)).toEqual([457, 457]);

  const log = await openNats(options.appId);
  await log.append([eventOf('f'), eventOf('new')]);
  const [mail, late, never] = ['mail', 'late', 'never'].map((name) => readFrom(log, name));
  await mail.untilOnly('b c e f new');
  await late.untilOnly('new');
  await expect.poll(() => never.got.length).toBe(458);
  const [dead] = await log.deadLetters('mail', { after: 0, limit: 9 });
  expect(dead).toMatchObject({ json: eventOf('d').json, failures: 1, error: 'never' });
  expect(idsOf(await log.list({ after: dead.seq - 1, limit: 1 }))).toBe('d');
  await log.replay('mail');
  await mail.until('b c e f new d');
});

test('streams that a host has used are left alone', async () => {
  const options = { natsUrls: [nats.url], appId: randomUUID() };
  expect(await moveEvents(options)).toEqual({ events: 0, consumers: 0, waiting: 0, deadLetters: 0 });
  const log = await openNats(options.appId);
  await log.attend?.(['mail']);
  await log.append([eventOf('a')]);
  await expect(moveEvents(options)).rejects.toThrow('already used this NATS');
  expect(idsOf(await log.list({ limit: 9 }))).toBe('a');
});
