import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { idsOf } from '../../../test/support/event-log-contract.ts';
import { tempFolder } from '../../../test/support/folders.ts';
import { createEvent } from '../../protocol/event.ts';
import { readEventLimits } from '../../protocol/event-limits.ts';
import { EventBus } from './event-bus.ts';
import { sqliteLogAt } from './sqlite/sqlite-log.ts';

function setUp() {
  const real = sqliteLogAt(join(tempFolder(), 'events.db'));
  let breakLog: () => Promise<void>;
  async function open(onBroken) {
    const log = await real.open(onBroken);
    breakLog = () => log.close().then(() => onBroken(new Error('its thread ended')));
    return log;
  }
  const logger = { debug() {}, info() {}, warn() {}, error: vi.fn() };
  const limits = readEventLimits();
  const bus = new EventBus({ source: { ...real, open }, components: ['zMail'], limits, graceMs: 60_000, logger });
  onTestFinished(() => bus.close());
  return {
    bus,
    logger,
    breakLog: () => breakLog(),
    publish: (id) => bus.publishAll([createEvent('blocklet.user.added', 'zApp', { id })]),
    run(...types) {
      const component = { did: 'zMail', name: 'mail', manifest: { events: types.map((type) => ({ type })) } };
      bus.update({ components: [{ component, status: 'running', port: 1, startedAt: 1 }] });
    },
    subscribe() {
      const subscriber = { got: [], startedAt: 0, send: (each) => subscriber.got.push(...each), drop: vi.fn() };
      bus.subscribe('zMail', subscriber);
      return subscriber;
    },
  };
}

test('what the host publishes before any component has started is owed to each, once', async () => {
  const { publish, run, subscribe } = setUp();
  for (const id of ['a', 'a', 'b']) await publish(id);
  run();
  const { got } = subscribe();
  await expect.poll(() => idsOf(got)).toBe('a b');
});

test('a process that is being replaced may still publish what its own version declared', async () => {
  const { bus, run } = setUp();
  run('mail.old');
  run('mail.new');
  await bus.publishFrom('zMail', [{ type: 'mail.old' }, { type: 'mail.new' }]);
  await expect(bus.publishFrom('zMail', [{ type: 'mail.other' }])).rejects.toThrow('It declares: mail.new.');
});

test('a log that breaks is opened again, and its subscribers lose nothing', async () => {
  const { publish, run, subscribe, breakLog, logger } = setUp();
  run();
  const first = subscribe();
  await publish('a');
  await expect.poll(() => idsOf(first.got)).toBe('a');
  await breakLog();
  expect(first.drop).toHaveBeenCalledOnce();
  expect(logger.error).toHaveBeenCalledWith('The event log cannot be used: its thread ended');

  await expect.poll(() => publish('b')).toBeUndefined();
  const { got } = subscribe();
  await expect.poll(() => idsOf(got)).toBe('a b');
  expect(got[0].failures).toBe(0);
});
