/**
 * Lets all callers in one turn of the event loop share one call of `read`.
 * It runs after the last of them has asked, so none gets a result from before its own request.
 */
export function oncePerTurn<T>(read: () => T): () => Promise<T> {
  let pending: Promise<T> | undefined;
  return () => {
    pending ??= new Promise((resolve) => setImmediate(resolve)).then(() => {
      pending = undefined;
      return read();
    });
    return pending;
  };
}
