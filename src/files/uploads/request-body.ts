import type { IncomingMessage, Server } from 'node:http';

const QUEUED_CHUNKS = 4;
const LINGER_MS = 5000;
/** The rest is for the wait for the lock, and for the flush. */
const SHARE_OF_TIMEOUT = 0.8;
const MAX_TIMER_MS = 2 ** 31 - 1;

/**
 * The body as a web stream. It ends early, without an error, when the connection is cut or `stop` is aborted, so that
 * what has come is stored. `Readable.toWeb` would instead destroy the request, and with it the way to answer.
 */
export function bodyOf(req: IncomingMessage & { body?: unknown }, stop: AbortSignal): ReadableStream<Uint8Array> {
  if (req.readableDidRead) {
    if (Buffer.isBuffer(req.body)) return new Blob([new Uint8Array(req.body)]).stream();
    throw new Error('A body parser has consumed the upload. Mount the upload server before it, or narrow its `type`.');
  }
  let detach = (): void => {};
  const start = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
    if (req.destroyed || req.readableEnded || stop.aborted) return void controller.close();
    const onData = (chunk: Buffer): void => {
      controller.enqueue(chunk);
      if (Number(controller.desiredSize) <= 0) req.pause();
    };
    const end = (): void => {
      detach();
      controller.close();
    };
    detach = () => {
      req.off('data', onData).off('end', end).off('close', end).pause();
      stop.removeEventListener('abort', end);
    };
    req.pause().on('data', onData).on('end', end).on('close', end);
    stop.addEventListener('abort', end);
  };
  return new ReadableStream(
    { start, pull: () => void req.resume(), cancel: () => detach() },
    { highWaterMark: QUEUED_CHUNKS },
  );
}

/** At its `requestTimeout` Node answers 408, and tus clients give up. Told the offset before that, they go on. */
export function stopBeforeTimeout(req: IncomingMessage, stop: AbortController): void {
  const timeout = timeoutOf(req);
  if (!timeout) return;
  const timer = setTimeout(() => req.complete || stop.abort(), Math.min(timeout * SHARE_OF_TIMEOUT, MAX_TIMER_MS));
  stop.signal.addEventListener('abort', () => clearTimeout(timer));
  timer.unref();
}

/** Reads on for a while, because a client that is cut off in mid-send sees a broken pipe instead of the answer. */
export function discardRest(req: IncomingMessage): void {
  req.resume();
  // Ends before the timeout, whose 408 the client would take for the answer to its next request.
  const lingerMs = Math.min(LINGER_MS, (timeoutOf(req) || Infinity) / 10);
  if (!req.complete) setTimeout(() => req.complete || req.destroy(), lingerMs).unref();
}

function timeoutOf(req: IncomingMessage): number | undefined {
  return (req.socket as { server?: Server } | null)?.server?.requestTimeout;
}
