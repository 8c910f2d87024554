import type { BusEvent } from '../../../protocol/event.ts';

/** For how many failing events it is remembered which handlers have succeeded. */
const MAX_REMEMBERED = 1000;

export type EventHandler<Subject = unknown> = (event: BusEvent<Subject>) => unknown;

/** This process's handlers, in the order in which they subscribed. */
export const handlers: Set<EventHandler> = new Set();

/** So that one handler's failure does not repeat the work of the others. */
const succeededBySeq = new Map<number, Set<EventHandler>>();

/** Gives the event to every handler at once, and rejects with the first failure when all have finished. */
export async function runHandlers(event: BusEvent, timeoutMs: number, seq?: number): Promise<void> {
  const succeeded = (seq && succeededBySeq.get(seq)) || new Set();
  if (seq) succeededBySeq.delete(seq);
  const due = [...handlers].filter((handler) => !succeeded.has(handler));
  const errors: unknown[] = [];
  const runs = due.map(async (handler, index) => {
    try {
      // The last one gets the original, so that none sees another's changes.
      const result = handler(index === due.length - 1 ? event : structuredClone(event));
      if (typeof Object(result).then === 'function') await inTime(result as PromiseLike<unknown>, timeoutMs);
      succeeded.add(handler);
    } catch (error) {
      errors.push(error);
    }
  });
  await Promise.all(runs);
  if (errors.length === 0) return;

  if (seq && succeeded.size > 0) succeededBySeq.set(seq, succeeded);
  const [oldest = 0] = succeededBySeq.keys();
  if (succeededBySeq.size > MAX_REMEMBERED) succeededBySeq.delete(oldest);
  throw errors[0];
}

function inTime(result: PromiseLike<unknown>, timeoutMs: number): Promise<unknown> {
  let timer: NodeJS.Timeout;
  return new Promise((resolve, reject) => {
    const message = `The handler did not finish within ${timeoutMs} ms. Make it quicker, or raise BLOCKYARD_EVENT_HANDLER_TIMEOUT_MS.`;
    timer = setTimeout(() => reject(new Error(message)), timeoutMs);
    result.then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}
