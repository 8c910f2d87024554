import { expect, it, onTestFinished, vi } from 'vitest';
import { openStore } from '../../test/support/stores.ts';
import { createEvent } from '../protocol/event.ts';
import { createOutboxTable, Outbox } from './outbox.ts';

async function open() {
  const db = await openStore();
  await createOutboxTable(db, 'outbox');
  const outbox = new Outbox(db, 'outbox');
  onTestFinished(() => outbox.close());
  const emitAll = (ids, then = () => {}) =>
    outbox.transaction(async (_, emit) => {
      for (const id of ids) emit(createEvent('a.b', 'zSource', { id }));
      then();
    });
  return { db, outbox, emitAll };
}

it('sends what was committed before and after the relay began, in order, and nothing that was rolled back', async () => {
  const { db, outbox, emitAll } = await open();
  const early = Array.from({ length: 450 }, (_, index) => `e${index}`);
  await emitAll(early);
  const sent = [];
  outbox.relay({ send: async (events) => void sent.push(...events.map(({ id }) => id)), onError: expect.unreachable });
  await expect(emitAll(['lost'], () => JSON.parse('{'))).rejects.toThrow(SyntaxError);
  await emitAll(['late']);

  await expect.poll(() => db.selectFrom('outbox').selectAll().execute()).toEqual([]);
  expect(sent).toEqual([...early, 'late']);
});

it('keeps an event until it has been sent, and reports a run of failures once', async () => {
  const { outbox, emitAll } = await open();
  const send = vi.fn().mockRejectedValueOnce('down').mockRejectedValueOnce('down').mockResolvedValue();
  const onError = vi.fn();
  outbox.relay({ send, onError });
  await emitAll(['a']);

  await vi.waitFor(() => expect(send).toHaveBeenCalledTimes(3), 5000);
  expect(send.mock.calls.map(([events]) => events[0].id)).toEqual(['a', 'a', 'a']);
  expect(onError.mock.calls).toEqual([['down']]);
});
