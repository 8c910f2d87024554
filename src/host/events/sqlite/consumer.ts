import type { GroupedCommits } from '../../../store/grouped-commits.ts';
import type { Delivery, Window } from '../event-log.ts';
import type { ConsumerRows, Return } from './consumer-rows.ts';
import type { EventRows } from './event-rows.ts';

/** Acknowledgements wait this long for a commit that they can join, so that they cost no flush of their own. */
const SAVE_DELAY_MS = 100;
const SAVE_RETRY_MS = 1000;
const LONGEST_WAIT_MS = 60_000;
/** How much of the log one turn may search, as a long run of events may be the consumer's own. */
const SCAN_STEP = 10_000;

export interface ReaderState {
  window: Window;
  used: Window;
  deliver(deliveries: Delivery[]): void;
}

interface Unsettled {
  reader: ReaderState;
  failures: number;
  bytes: number;
  hadReturned: boolean;
}

/** Hands one consumer's events to its readers, and keeps what they answer until it is stored. */
export class Consumer {
  readonly #rows: ConsumerRows;
  readonly #events: EventRows;
  readonly #commits: GroupedCommits;
  readonly #readers = new Set<ReaderState>();
  readonly #unsettled = new Map<number, Unsettled>();
  readonly #unsaved = new Map<number, Return | undefined>();
  /** Every event up to here has been handed out, or is not for this consumer. */
  #scanned = 0;
  #isDirty = false;
  #saving: Promise<void> | undefined;
  #saveTimer: NodeJS.Timeout | undefined;
  #pumpTimer: NodeJS.Timeout | undefined;

  constructor(rows: ConsumerRows, events: EventRows, commits: GroupedCommits) {
    this.#rows = rows;
    this.#events = events;
    this.#commits = commits;
  }

  addReader(reader: ReaderState): void {
    this.#readers.add(reader);
    this.#isDirty = true;
    this.#saveSoon(0);
  }

  removeReader(reader: ReaderState): void {
    this.#readers.delete(reader);
    for (const [seq, held] of this.#unsettled) {
      if (held.reader === reader) this.#end(seq, held, { failures: held.failures, dueAt: 0 });
    }
  }

  /** @param failure Absent for an acknowledgement. Without a delay, the event is dead. */
  settle(reader: ReaderState, seq: number, failure?: { error: string; delayMs?: number }): void {
    const held = this.#unsettled.get(seq);
    if (held?.reader !== reader) return;
    if (!failure) return void this.#end(seq, held, undefined);
    const { error, delayMs } = failure;
    // 0 sorts with the events that were given back, which keeps their order.
    const dueAt = delayMs === undefined ? null : delayMs && Date.now() + delayMs;
    this.#end(seq, held, { failures: held.failures + 1, dueAt, error });
  }

  /** For when the stored position has been moved past what is under way. */
  forgetThrough(position: number): void {
    for (const [seq, held] of this.#unsettled) if (seq <= position) this.#end(seq, held, undefined);
  }

  /** Joins the next commit, if there is anything to store. After a failure it tries again by itself. */
  save(): Promise<void> {
    if (this.#saving || !this.#isDirty) return this.#saving ?? Promise.resolve();
    const write = (): void => {
      if (this.#rows.position === undefined) return;
      if (this.#readers.size > 0) this.#rows.setHolding(true);
      this.#rows.save(this.#position(), this.#unsaved);
    };
    // No message is handled between a commit and its promise, so all that is unsaved here has been written.
    const succeed = (): void => {
      clearTimeout(this.#saveTimer);
      this.#saveTimer = this.#saving = undefined;
      this.#isDirty = false;
      this.#unsaved.clear();
      this.pump();
    };
    this.#saving = this.#commits.add(write).then(succeed, () => {
      this.#saving = undefined;
      this.#saveSoon(SAVE_RETRY_MS);
    });
    return this.#saving;
  }

  /** Fills the readers' windows: first with what has come back and is due, then with new events. */
  pump(): void {
    // What has come back takes its turn from the table, so it must be there first.
    if (this.#readers.size === 0 || this.#unsaved.size > 0) return;
    const { position } = this.#rows;
    if (position === undefined) return;
    this.#scanned = Math.max(this.#scanned, position);
    clearTimeout(this.#pumpTimer);
    for (const reader of [...this.#readers].sort((a, b) => a.used.events - b.used.events)) {
      if (!hasRoom(reader)) continue;
      const deliveries = [...this.#takeReturned(reader), ...this.#takeFresh(reader)];
      if (deliveries.length > 0) reader.deliver(deliveries);
    }
  }

  async close(): Promise<void> {
    for (const reader of this.#readers) this.removeReader(reader);
    await this.save();
    clearTimeout(this.#saveTimer);
    clearTimeout(this.#pumpTimer);
  }

  *#takeReturned(reader: ReaderState): Iterable<Delivery> {
    for (const { seq, failures, dueAt } of this.#rows.returned()) {
      if (this.#unsettled.has(seq)) continue;
      if (dueAt > Date.now()) return this.#pumpAfter(dueAt - Date.now());
      yield this.#handOut(reader, { seq, failures, json: this.#rows.jsonOf(seq) }, true);
      if (!hasRoom(reader)) return;
    }
  }

  *#takeFresh(reader: ReaderState): Iterable<Delivery> {
    const { head } = this.#events;
    if (this.#scanned >= head || !hasRoom(reader)) return;
    const through = Math.min(head, this.#scanned + SCAN_STEP);
    for (const delivery of this.#rows.fresh(this.#scanned, through)) {
      this.#scanned = delivery.seq;
      yield this.#handOut(reader, delivery, false);
      if (!hasRoom(reader)) return;
    }
    this.#scanned = through;
    this.#markDirty();
    if (through < head) this.#pumpAfter(0);
  }

  #handOut(reader: ReaderState, delivery: Delivery, hadReturned: boolean): Delivery {
    const bytes = delivery.json.length;
    this.#unsettled.set(delivery.seq, { reader, failures: delivery.failures, bytes, hadReturned });
    reader.used.events++;
    reader.used.bytes += bytes;
    return delivery;
  }

  #end(seq: number, { reader, bytes, hadReturned }: Unsettled, outcome: Return | undefined): void {
    this.#unsettled.delete(seq);
    reader.used.events--;
    reader.used.bytes -= bytes;
    this.#markDirty();
    if (!outcome && !hadReturned) return;
    this.#unsaved.set(seq, outcome);
    void this.save();
  }

  /** New events are handed out in order, so the first that is unsettled is the oldest. */
  #position(): number {
    for (const [seq, { hadReturned }] of this.#unsettled) if (!hadReturned) return seq - 1;
    return this.#scanned;
  }

  #markDirty(): void {
    this.#isDirty = true;
    if (!this.#saveTimer) this.#saveSoon(SAVE_DELAY_MS);
  }

  #saveSoon(delayMs: number): void {
    clearTimeout(this.#saveTimer);
    this.#saveTimer = setTimeout(() => void this.save(), delayMs);
  }

  #pumpAfter(delayMs: number): void {
    clearTimeout(this.#pumpTimer);
    this.#pumpTimer = setTimeout(() => this.pump(), Math.min(delayMs, LONGEST_WAIT_MS));
  }
}

function hasRoom({ window, used }: ReaderState): boolean {
  return used.events < window.events && used.bytes < window.bytes;
}
