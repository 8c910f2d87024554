import type { IncomingMessage } from 'node:http';

const QUEUED_CHUNKS = 4;
const LINGER_MS = 5000;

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

/** Reads on for a while, because a client that is cut off in mid-send sees a broken pipe instead of the answer. */
export function discardRest(req: IncomingMessage): void {
  req.resume();
  if (!req.complete) setTimeout(() => req.complete || req.destroy(), LINGER_MS).unref();
}
