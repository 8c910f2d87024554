import { createInbox, type Msg, nanos, type Subscription } from '@nats-io/transport-node';
import type { Link } from './link.ts';
import { durableOf } from './names.ts';

const PULL = { expires: nanos(30_000), idle_heartbeat: nanos(1000) };
/** A pull that its server forgot, in a restart or an election, only falls silent. */
const GIVE_UP_MS = 3000;
const PAUSE_AFTER_REFUSAL_MS = 250;
const HEARTBEAT = 100;
const EXPIRED = 408;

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
    const batch = this.#room();
    if (this.#isClosed || this.#link.connection.isClosed() || batch <= 0) return;
    this.#expected = batch;
    const reply = `${this.#inbox}.${++this.#pulls}`;
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.#link.names.eventStream}.${this.#durable}`;
    this.#link.connection.publish(subject, JSON.stringify({ ...PULL, batch }), { reply });
    this.#endAfter(GIVE_UP_MS);
  }

  #onStatus({ subject, headers }: Msg): void {
    if (this.#isClosed || subject !== `${this.#inbox}.${this.#pulls}`) return;
    if (headers?.code === HEARTBEAT) this.#endAfter(GIVE_UP_MS);
    else this.#endAfter(headers?.code === EXPIRED ? 0 : PAUSE_AFTER_REFUSAL_MS);
  }

  #endAfter(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#expected = 0;
      this.pullSoon();
    }, delayMs).unref();
  }
}
