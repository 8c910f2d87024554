// The published SDK applies a push 3 s after it arrives, and forgets it if another of the same name comes first.
// So each process gets rounds of pushes, one at a time, and what changes during a round waits for the next.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Change, keyOf } from './changes.ts';
import type { Push, Round } from './round.ts';

const DEBOUNCE_MS = 3000;
/** More than the error of a timer, so that what is sent later also takes effect later. */
const MARGIN_MS = 50;
/** Changes come in bursts, and one that just misses a round waits 3 s longer. */
const GATHER_MS = 100;

export interface Subscriber {
  push(push: Push): void;
  /** Resolves once the process has read all that was sent before, or has gone. */
  roundTrip(): Promise<void>;
}

/** Brings one process that runs the published SDK up to date, and keeps it so. */
export class Feed {
  readonly #subscriber: Subscriber;
  readonly #plan: (changes: Change[]) => Round;
  readonly #pending = new Map<string, Change>();
  readonly #closing = new AbortController();
  #lastRound: Promise<void> = Promise.resolve();

  constructor(subscriber: Subscriber, plan: (changes: Change[]) => Round) {
    this.#subscriber = subscriber;
    this.#plan = plan;
  }

  add(changes: Change[]): void {
    if (changes.length === 0 || this.#closing.signal.aborted) return;
    const isRoundWaiting = this.#pending.size > 0;
    for (const change of changes) this.#pending.set(keyOf(change), change);
    if (!isRoundWaiting)
      this.#lastRound = Promise.all([this.#lastRound, this.#wait(GATHER_MS)]).then(() => this.#run());
  }

  /** Resolves when the process has applied every change so far but for postponed removals, or has gone. */
  applied(): Promise<void> {
    return this.#lastRound;
  }

  close(): void {
    this.#closing.abort();
  }

  async #run(): Promise<void> {
    if (this.#closing.signal.aborted) return;
    const { first, statuses, postponed } = this.#plan([...this.#pending.values()]);
    this.#pending.clear();
    this.add(postponed);
    if (first.length + statuses.length === 0) return;

    await this.#send(first);
    await this.#send(statuses);
    await this.#wait(DEBOUNCE_MS);
    // A busy process may read one ping before it runs its overdue timers, but not two in a row.
    await this.#subscriber.roundTrip();
    await this.#subscriber.roundTrip();
  }

  async #send(pushes: Push[]): Promise<void> {
    if (pushes.length === 0) return;
    for (const push of pushes) this.#subscriber.push(push);
    await this.#subscriber.roundTrip();
    await this.#wait(MARGIN_MS);
  }

  /** Ends early when the feed is closed. */
  #wait(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: this.#closing.signal }).catch(() => undefined);
  }
}
