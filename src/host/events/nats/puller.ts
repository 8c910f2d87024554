import { createInbox, type Msg, nanos, type Subscription } from '@nats-io/transport-node';
import type { Link } from './link.ts';
import { durableOf } from './names.ts';

const PULL = { expires: nanos(30_000), idle_heartbeat: nanos(1000) };
/** A pull that its server forgot, in a restart or an election, only falls silent. */
const GIVE_UP_MS = 3000;
const PAUSE_AFTER_REFUSAL_MS = 250;
/** All readers share a connection, which the server cuts when 64 MB wait in it. */
const PULL_BYTES = 1024 * 1024;
const HEARTBEAT = 100;
const EXPIRED = 408;
const OUT_OF_BYTES = 'Message Size Exceeds MaxBytes';

/**
 * Asks a consumer for as many messages as there is room for. The client's `consume` asks for more as soon as it has
 * handed messages over, and so would draw a slow subscriber's whole backlog into memory and away from other hosts.
 */
export class Puller {
  readonly #link: Link;
  readonly #durable: string;
  readonly #room: () => number;
  readonly #inbox = createInbox();
  readonly #subscription: Subscription;
  #pulls = 0;
  /** What the pull under way may still bring. */
  #expected = 0;
  /** The size of the largest message since the last pull. */
  #largest = 0;
  #timer: NodeJS.Timeout | undefined;
  #isDue = false;
  #isClosed = false;

  constructor(link: Link, consumer: string, room: () => number, onMessage: (message: Msg) => void) {
    this.#link = link;
    this.#durable = durableOf(consumer);
    this.#room = room;
    this.#subscription = link.connection.subscribe(`${this.#inbox}.*`, {
      callback: (error, message) => {
        if (error) return;
        if (!message.reply) return this.#onStatus(message);
        this.#largest = Math.max(this.#largest, message.data.length);
        onMessage(message);
        this.#timer?.refresh();
        if (this.#expected > 0 && --this.#expected === 0) this.pullSoon();
      },
    });
    this.pullSoon();
  }

  /** Once for all the room that was made together. */
  pullSoon(): void {
    if (this.#isDue || this.#expected > 0) return;
    this.#isDue = true;
    void this.#link.recovery.then(() => setImmediate(() => this.#pull()));
  }

  /** Resolves when what was on its way has arrived. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    await this.#subscription.drain();
    // This makes the server drop the pull. If server 2.9 meets it with a redelivery, it holds that event back until
    // the wait for its acknowledgement is over, and repeats another.
    await this.#link.manager.consumers.info(this.#link.names.eventStream, this.#durable);
  }

  #pull(): void {
    this.#isDue = false;
    const { connection } = this.#link;
    // The count should end a pull, and `max_bytes` only guard it: at that limit, server 2.9 mistreats a redelivery.
    const batch = Math.min(this.#room(), Math.ceil(PULL_BYTES / this.#largest));
    const max_bytes = PULL_BYTES + (connection.info?.max_payload ?? PULL_BYTES);
    if (this.#isClosed || connection.isClosed() || batch <= 0) return;
    this.#expected = batch;
    this.#largest = 0;
    const reply = `${this.#inbox}.${++this.#pulls}`;
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.#link.names.eventStream}.${this.#durable}`;
    connection.publish(subject, JSON.stringify({ ...PULL, batch, max_bytes }), { reply });
    this.#endAfter(GIVE_UP_MS);
  }

  #onStatus({ subject, headers }: Msg): void {
    if (this.#isClosed || subject !== `${this.#inbox}.${this.#pulls}`) return;
    const isSpent = headers?.code === EXPIRED || headers?.description === OUT_OF_BYTES;
    if (headers?.code === HEARTBEAT) this.#endAfter(GIVE_UP_MS);
    else this.#endAfter(isSpent ? 0 : PAUSE_AFTER_REFUSAL_MS);
  }

  #endAfter(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#expected = 0;
      this.pullSoon();
    }, delayMs).unref();
  }
}
