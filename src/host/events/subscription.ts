import type { EventLimits } from '../../protocol/event-limits.ts';
import type { Logger } from '../logger.ts';
import type { Delivery, EventLog, Reader } from './event-log.ts';

const WINDOW_BYTES = 4 * 1024 * 1024;
const LONGEST_RETRY_MS = 3_600_000;
/** Below the supervisor's default limit on restarts, so that one event does not take a component down. */
const MAX_CRASHES = 3;
const CRASH = 'The process ended, or lost its connection, while it had this event in hand.';

/** A process that has subscribed, whatever carries its frames. It handles events one at a time, in the order sent. */
export interface Subscriber {
  /** When the host started the process, in milliseconds, if the process tells. */
  startedAt: number | undefined;
  send(deliveries: Delivery[]): void;
  /** Asks it to finish the event in hand, and then to close. */
  askToLeave(): void;
  /** Cuts it off, upon which it connects again. */
  drop(): void;
}

/** What the subscriptions of one component share. */
export interface SubscriptionContext {
  did: string;
  name: string;
  limits: EventLimits;
  logger: Logger;
  lastCrash?: { seq: number; count: number };
}

/** Feeds one process, and decides what becomes of an event on which it fails. */
export class Subscription {
  readonly subscriber: Subscriber;
  readonly #context: SubscriptionContext;
  /** Failures so far, by `seq`, in the order sent. */
  readonly #unanswered = new Map<number, number>();
  #reader: Reader | undefined;
  #isLeaving = false;

  constructor(subscriber: Subscriber, context: SubscriptionContext) {
    this.subscriber = subscriber;
    this.#context = context;
  }

  get isLeaving(): boolean {
    return this.#isLeaving;
  }

  start(log: EventLog): void {
    const window = { events: this.#context.limits.window, bytes: WINDOW_BYTES };
    this.#reader = log.read(this.#context.did, window, (deliveries) => {
      // What is held back here goes to the next subscriber when the reader closes.
      if (this.#isLeaving) return;
      for (const { seq, failures } of deliveries) this.#unanswered.set(seq, failures);
      this.subscriber.send(deliveries);
    });
  }

  answer(seq: number, error?: string): void {
    const failures = this.#unanswered.get(seq);
    if (failures === undefined) return;
    this.#unanswered.delete(seq);
    if (error === undefined) this.#reader?.ack(seq);
    else this.#fail(seq, failures + 1, error, Math.min(this.#context.limits.retryMs * 2 ** failures, LONGEST_RETRY_MS));
  }

  leave(): void {
    if (!this.#isLeaving) this.subscriber.askToLeave();
    this.#isLeaving = true;
  }

  /** Gives back what the process has not answered for. Only after a crash does the first of those count as failed. */
  end(isOrderly: boolean): void {
    const [inHand] = this.#unanswered;
    if (inHand && !isOrderly && !this.#isLeaving) {
      const [seq, failures] = inHand;
      const { lastCrash } = this.#context;
      const count = lastCrash?.seq === seq ? lastCrash.count + 1 : 1;
      this.#context.lastCrash = count < MAX_CRASHES ? { seq, count } : undefined;
      // The crash may have had another cause, so the event keeps its place in the order.
      this.#fail(seq, failures + 1, CRASH, count < MAX_CRASHES ? 0 : undefined);
    }
    this.#unanswered.clear();
    this.#reader?.close();
  }

  #fail(seq: number, attempts: number, error: string, delayMs: number | undefined): void {
    const { name, limits, logger } = this.#context;
    if (delayMs !== undefined && attempts < limits.attempts) return void this.#reader?.retry(seq, error, delayMs);
    this.#reader?.bury(seq, error);
    logger.warn(`${name}: event ${seq} is now a dead letter, after attempt ${attempts}. See: blockyard events dead`);
  }
}
