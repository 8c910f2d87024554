/** The promise's value, or undefined once the time is up or the signal aborts. It leaves no timer behind. */
export function within<T>(ms: number, promise: Promise<T>, signal?: AbortSignal): Promise<T | undefined> {
  let cleanUp = (): void => {};
  const late = new Promise<undefined>((resolve) => {
    const giveUp = (): void => resolve(undefined);
    // Node treats a longer delay as one millisecond.
    const timer = setTimeout(giveUp, signal?.aborted ? 0 : Math.min(ms, 2 ** 31 - 1));
    signal?.addEventListener('abort', giveUp);
    cleanUp = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    };
  });
  return Promise.race([promise, late]).finally(cleanUp);
}
