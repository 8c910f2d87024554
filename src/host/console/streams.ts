import { HttpError } from '../../http/http-error.ts';
import type { Logins } from '../gateway/logins.ts';
import type { Caller, RouteRequest } from '../http/route.ts';
import { EventStream } from './event-stream.ts';

export const MAX_STREAMS = 32;

/** The console's open streams. Each ends with its login, whatever the client said that it accepts, and with the host. */
export class Streams {
  readonly #logins: Logins;
  readonly #open = new Set<EventStream>();
  #isClosed = false;

  constructor(logins: Logins) {
    this.#logins = logins;
  }

  open({ req, res, caller }: RouteRequest<Caller>): EventStream {
    if (this.#open.size >= MAX_STREAMS) {
      const message = `${MAX_STREAMS} live views are open, which is the limit. Close one, then try again.`;
      throw new HttpError(503, message, 'busy', { retryAfter: 5 });
    }
    const stream = new EventStream(res);
    if (!stream.isOpen) return stream;
    if (this.#isClosed || req.method === 'HEAD') {
      res.end();
      return stream;
    }
    this.#open.add(stream);
    const stopWatching = this.#logins.watch(caller, () => stream.end());
    res.once('close', () => {
      this.#open.delete(stream);
      stopWatching();
    });
    return stream;
  }

  close(): void {
    this.#isClosed = true;
    for (const stream of this.#open) stream.end();
  }
}
