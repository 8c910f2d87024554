import type { ServerResponse } from 'node:http';

/** Well within the time after which proxies, and the gateway, cut a silent connection. */
const HEARTBEAT_MS = 15_000;
const RECONNECT_MS = 1000;

/** A reply of server-sent events. A writer that awaits `drained` between messages holds at most one in memory. */
export class EventStream {
  readonly #res: ServerResponse;

  constructor(res: ServerResponse) {
    this.#res = res;
    res.writeHead(200, {
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store, no-transform',
      // Or nginx would hold messages back.
      'x-accel-buffering': 'no',
    });
    this.#write(`retry: ${RECONNECT_MS}\n\n`);
    if (!this.isOpen) return;
    const heartbeat = setInterval(() => res.writableNeedDrain || this.#write(':\n\n'), HEARTBEAT_MS);
    res.once('close', () => clearInterval(heartbeat));
  }

  get isOpen(): boolean {
    return !this.#res.writableEnded && !this.#res.destroyed;
  }

  /** @param position What the browser sends as `Last-Event-ID` when it reconnects. */
  send(name: string, data: unknown, position?: number): void {
    this.#write(
      `${position === undefined ? '' : `id: ${position}\n`}event: ${name}\ndata: ${JSON.stringify(data)}\n\n`,
    );
  }

  markPosition(position: number): void {
    this.#write(`id: ${position}\n\n`);
  }

  /** Resolves when the client has caught up, or has gone. */
  async drained(): Promise<void> {
    const res = this.#res;
    if (!this.isOpen || !res.writableNeedDrain) return;
    await new Promise<void>((resolve) => {
      const settle = (): void => {
        res.off('drain', settle).off('close', settle);
        resolve();
      };
      res.on('drain', settle).on('close', settle);
    });
  }

  /** Does not wait for a client that has stopped reading. */
  end(): void {
    if (!this.isOpen) return;
    if (this.#res.writableLength > 0) this.#res.destroy();
    else this.#res.end();
  }

  #write(text: string): void {
    if (this.isOpen) this.#res.write(text);
  }
}
