import type { Locker } from './types.ts';

/**
 * Runs `work` under the lock of an upload. Its argument is aborted when someone else wants the lock.
 * @param signal Ends the wait for the lock.
 */
export async function withLock<T>(
  locker: Locker | Promise<Locker>,
  id: string,
  work: (wanted: AbortSignal) => Promise<T>,
  signal: AbortSignal = new AbortController().signal,
): Promise<T> {
  const lock = (await locker).newLock(id);
  const wanted = new AbortController();
  await lock.lock(signal, () => wanted.abort());
  try {
    return await work(wanted.signal);
  } finally {
    await lock.unlock();
  }
}
