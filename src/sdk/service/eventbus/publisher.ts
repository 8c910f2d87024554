import { setTimeout as sleep } from 'node:timers/promises';
import { EventError } from '../../../protocol/event-check.ts';
import type { EventLimits } from '../../../protocol/event-limits.ts';
import { findHost, type HostAddress } from './host.ts';
import { postEvents } from './post-events.ts';

/** In characters, of up to three bytes each: within the host's limit on JSON, and quick for its thread to read. */
const BATCH_LENGTH = 128 * 1024;
const LONGEST_PAUSE_MS = 500;

interface Waiting {
  json: string;
  queuedAt: number;
  resolve(): void;
  reject(error: Error): void;
}

/**
 * Sends one request at a time, with all that has gathered since the last, which keeps the order and shares the commits.
 * Sending again is safe, as the host drops an id that it has.
 */
export class Publisher {
  #queue: Waiting[] = [];
  #queuedBytes = 0;
  #isSending = false;
  #waitingSince = 0;

  async publish(texts: string[], limits: EventLimits): Promise<void> {
    const bytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
    if (this.#queuedBytes + bytes > limits.queueBytes) {
      const message = `Over ${limits.queueBytes} bytes of events would be waiting for the host. Await some before you publish more, or raise BLOCKYARD_EVENT_QUEUE_BYTES.`;
      throw new EventError(message, 'queue_full');
    }
    const queuedAt = performance.now();
    const stored = texts.map(
      (json) => new Promise<void>((resolve, reject) => this.#queue.push({ json, queuedAt, resolve, reject })),
    );
    this.#queuedBytes += bytes;
    if (!this.#isSending) void this.#sendAll(limits.publishTimeoutMs);
    await (stored.length === 1 ? stored[0] : Promise.all(stored));
  }

  async #sendAll(timeoutMs: number): Promise<void> {
    this.#isSending = true;
    // The pause lets those whom the last answer woke publish again, and join this batch.
    await nextTick();
    // The caller may have kept the process busy since it published.
    this.#waitingSince = performance.now();
    for (; this.#queue.length > 0; await nextTick()) {
      const host = findHost();
      if (host) await this.#send(host, this.#takeBatch(), timeoutMs);
      else this.#settle(this.#queue.splice(0), noHost());
    }
    this.#isSending = false;
  }

  #takeBatch(): Waiting[] {
    let length = 0;
    const overflow = this.#queue.findIndex(({ json }) => {
      length += json.length;
      return length > BATCH_LENGTH;
    });
    return this.#queue.splice(0, overflow === -1 ? this.#queue.length : Math.max(overflow, 1));
  }

  async #send(host: HostAddress, batch: Waiting[], timeoutMs: number): Promise<void> {
    // Time spent behind a busy host that does answer is not counted.
    const timeLeft = ({ queuedAt }: Waiting): number =>
      Math.max(queuedAt, this.#waitingSince) + timeoutMs - performance.now();
    for (let pauseMs = 0; batch[0]; pauseMs = Math.min(pauseMs * 2 + 10, LONGEST_PAUSE_MS)) {
      const texts = batch.map(({ json }) => json);
      const error = await postEvents(host, texts, Math.max(timeLeft(batch[0]), 1)).catch((cause: Error) => cause);
      if (!error || error instanceof EventError) return this.#answered(host, batch, error ?? undefined, timeoutMs);
      await sleep(pauseMs);
      for (const waiting of [batch, this.#queue]) {
        const firstInTime = waiting.findIndex((each) => timeLeft(each) > 0);
        this.#settle(
          waiting.splice(0, firstInTime === -1 ? waiting.length : firstInTime),
          unavailable(error, timeoutMs),
        );
      }
    }
  }

  /** The host refuses a batch as a whole, so one that is refused is halved until the events at fault stand alone. */
  async #answered(
    host: HostAddress,
    batch: Waiting[],
    refusal: EventError | undefined,
    timeoutMs: number,
  ): Promise<void> {
    this.#waitingSince = performance.now();
    if (!refusal || refusal.code === 'unavailable' || batch.length === 1) return this.#settle(batch, refusal);
    await this.#send(host, batch.slice(0, batch.length >> 1), timeoutMs);
    await this.#send(host, batch.slice(batch.length >> 1), timeoutMs);
  }

  #settle(batch: Waiting[], error: Error | undefined): void {
    for (const { json, resolve, reject } of batch) {
      this.#queuedBytes -= Buffer.byteLength(json);
      if (error) reject(error);
      else resolve();
    }
  }
}

function nextTick(): Promise<void> {
  return new Promise((resolve) => process.nextTick(resolve));
}

function noHost(): EventError {
  const message =
    'There is no host to publish to. Run the component with "blockyard start", or call mockEventBus() in your test.';
  return new EventError(message, 'no_host');
}

function unavailable(cause: Error, timeoutMs: number): EventError {
  const message = `The host did not confirm the event within ${timeoutMs} ms (${cause.message}). It may be stored all the same: publish it again with the same id, and it counts once.`;
  return new EventError(message, 'unavailable', { cause });
}
