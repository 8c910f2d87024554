import { createInbox, type Msg, nanos, type Subscription } from '@nats-io/transport-node';
import type { Link } from './link.ts';
import { durableOf } from './names.ts';

const EXPIRES_MS = 2000;
/** A pull that its server forgot, in a restart or an election, never ends by itself. */
const GIVE_UP_MS = EXPIRES_MS + 1000;
const PAUSE_AFTER_REFUSAL_MS = 250;
const EXPIRED = 408;

/**
 * Asks a consumer for as many messages as there is room for. The client's `consume` asks for more as soon as it has
 * handed messages over, and so would draw a slow subscriber's whole backlog into memory and away from other hosts.
 */
export class Puller {
  readonly #link: Link;
  readonly #subject: string;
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
    this.#subject = `$JS.API.CONSUMER.MSG.NEXT.${link.names.eventStream}.${durableOf(consumer)}`;
    this.#room = room;
    this.#subscription = link.connection.subscribe(`${this.#inbox}.*`, {
      callback: (error, message) => {
        if (error) return;
        if (!message.reply) return this.#onStatus(message);
        onMessage(message);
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
    await this.#subscription.drain();
  }

  #pull(): void {
    this.#isDue = false;
    const batch = this.#room();
    if (this.#isClosed || this.#link.connection.isClosed() || batch <= 0) return;
    this.#expected = batch;
    const reply = `${this.#inbox}.${++this.#pulls}`;
    this.#link.connection.publish(this.#subject, JSON.stringify({ batch, expires: nanos(EXPIRES_MS) }), { reply });
    this.#endAfter(GIVE_UP_MS);
  }

  #onStatus({ subject, headers }: Msg): void {
    if (this.#isClosed || subject !== `${this.#inbox}.${this.#pulls}`) return;
    this.#endAfter(headers?.code === EXPIRED ? 0 : PAUSE_AFTER_REFUSAL_MS);
  }

  #endAfter(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#expected = 0;
      this.pullSoon();
    }, delayMs).unref();
  }
}
