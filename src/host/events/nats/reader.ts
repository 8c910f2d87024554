import { setTimeout as sleep } from 'node:timers/promises';
import { type Msg, nanos } from '@nats-io/transport-node';
import type { Delivery, Reader, Window } from '../event-log.ts';
import { ACK_WAIT_MS } from './consumers.ts';
import { ORIGINAL_HEADER } from './event-stream.ts';
import { ANSWER_MS, type Link } from './link.ts';
import { Puller } from './puller.ts';
import type { Records } from './records.ts';

const KEEP_ALIVE_MS = ACK_WAIT_MS / 4;
const RETRY_MS = 250;
/** A retry that comes sooner than this before its time is sent back. Less may be a difference of clocks. */
const EARLY_MS = 1000;
const ACK = '+ACK';
const NAK = '-NAK';
const IN_PROGRESS = '+WPI';

interface Held extends Delivery {
  /** In the stream. It differs from `seq` for a copy. */
  place: number;
  /** Where JetStream takes the answer. */
  reply: string;
  /** `unchecked` until it is known whether a redelivered event has failed before. */
  state: 'unchecked' | 'queued' | 'delivered';
  failure?: { revision: number };
}

export interface ReaderOptions {
  link: Link;
  records: Records;
  consumer: string;
  window: Window;
  deliver(deliveries: Delivery[]): void;
  /** Must have succeeded before anything is read. */
  prepare(): Promise<void>;
  /** Gets each piece of work that goes on after its call has returned. None rejects. */
  track(work: Promise<void>): void;
}

/** One host's share of a consumer. Where an answer fails to reach JetStream, the event comes again by itself. */
export class NatsReader implements Reader {
  readonly #options: ReaderOptions;
  readonly #held = new Map<number, Held>();
  /** Those of them that are not yet delivered, in order. */
  readonly #queue: Held[] = [];
  readonly #settling = new Set<Promise<void>>();
  readonly #keepAlive: NodeJS.Timeout;
  readonly #ownEvents: string;
  readonly #ownCopies: string;
  readonly #anyCopy: string;
  #puller: Puller | undefined;
  #deliveredBytes = 0;
  #isClosed = false;

  constructor(options: ReaderOptions) {
    const { link, consumer } = options;
    this.#options = options;
    this.#ownEvents = link.names.event(consumer).slice(0, -1);
    this.#ownCopies = link.names.copy(consumer);
    this.#anyCopy = link.names.copy().slice(0, -1);
    this.#keepAlive = setInterval(() => {
      if (!link.outage) for (const { reply } of this.#held.values()) this.#tell(reply, IN_PROGRESS);
    }, KEEP_ALIVE_MS).unref();
    void this.#start();
  }

  get consumer(): string {
    return this.#options.consumer;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  ack(seq: number): void {
    const held = this.#take(seq);
    if (!held) return;
    if (held.failure || this.#options.link.outage) this.#settle(() => this.#finish(held));
    else this.#tell(held.reply, ACK);
  }

  retry(seq: number, _error: string, delayMs: number): void {
    const held = this.#take(seq);
    if (!held) return;
    const { records, consumer } = this.#options;
    this.#settle(async () => {
      await records.put('failed', consumer, { failures: held.failures + 1, dueAt: Date.now() + delayMs }, held.place);
      await this.#confirm(held, nakAfter(delayMs));
    });
  }

  bury(seq: number, error: string): void {
    const held = this.#take(seq);
    if (!held) return;
    const { records, consumer } = this.#options;
    this.#settle(async () => {
      await records.put('dead', consumer, { failures: held.failures + 1, error, failedAt: Date.now() }, seq, held.json);
      await this.#finish(held);
    });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    clearInterval(this.#keepAlive);
    this.#options.track(this.#giveBack().catch(() => {}));
  }

  async #start(): Promise<void> {
    const { link, consumer, window, prepare } = this.#options;
    if (!(await this.#persist(prepare))) return;
    const room = (): number => {
      // The subscriber's window is full of bytes, and more would only wait in memory.
      if (this.#queue.length > 0) return 0;
      const free = window.events - this.#held.size - this.#settling.size;
      // Each pull costs the servers a round of replication, so none is made for a few.
      return free >= window.events / 4 ? free : 0;
    };
    this.#puller = new Puller(link, consumer, room, (message) => this.#receive(message));
  }

  #receive(message: Msg): void {
    const { subject, reply = '' } = message;
    const isCopy = subject.startsWith(this.#anyCopy);
    const isForOthers = isCopy ? subject !== this.#ownCopies : subject.startsWith(this.#ownEvents);
    if (isForOthers) return void this.#tell(reply, ACK);

    const { deliveries, place } = parseReply(reply);
    const seq = isCopy ? Number(message.headers?.get(ORIGINAL_HEADER)) : place;
    const known = this.#held.get(seq);
    if (known?.place === place) known.reply = reply;
    else if (known) this.#tell(reply, nakAfter(ACK_WAIT_MS));
    if (known) return;

    const state = deliveries > 1 ? 'unchecked' : 'queued';
    const held: Held = { seq, json: message.string(), failures: 0, place, reply, state };
    this.#held.set(seq, held);
    if (this.#queue.push(held) === 1) queueMicrotask(() => this.#deliver());
    if (state === 'unchecked') void this.#persist(() => this.#check(held));
  }

  async #check(held: Held): Promise<void> {
    const failure = await this.#options.records.get('failed', this.#options.consumer, held.place);
    const earlyMs = (failure?.value.dueAt ?? 0) - Date.now();
    Object.assign(held, { state: 'queued', failure, failures: failure?.value.failures ?? 0 });
    if (earlyMs > EARLY_MS && !this.#isClosed) {
      this.#queue.splice(this.#queue.indexOf(held), 1);
      this.#held.delete(held.seq);
      this.#tell(held.reply, nakAfter(earlyMs));
      this.#puller?.pullSoon();
    }
    this.#deliver();
  }

  #deliver(): void {
    if (this.#isClosed) return;
    const { window } = this.#options;
    const room = window.events - (this.#held.size - this.#queue.length);
    const deliveries: Delivery[] = [];
    for (const held of this.#queue) {
      if (held.state === 'unchecked' || deliveries.length >= room || this.#deliveredBytes >= window.bytes) break;
      held.state = 'delivered';
      this.#deliveredBytes += held.json.length;
      deliveries.push({ seq: held.seq, json: held.json, failures: held.failures });
    }
    this.#queue.splice(0, deliveries.length);
    if (this.#queue.length === 0) this.#puller?.pullSoon();
    if (deliveries.length > 0) this.#options.deliver(deliveries);
  }

  #take(seq: number): Held | undefined {
    const held = this.#held.get(seq);
    if (this.#isClosed || held?.state !== 'delivered') return undefined;
    this.#held.delete(seq);
    this.#deliveredBytes -= held.json.length;
    if (this.#queue.length > 0) queueMicrotask(() => this.#deliver());
    this.#puller?.pullSoon();
    return held;
  }

  /** The event keeps its room in the window meanwhile, which bounds what waits for the end of an outage. */
  #settle(work: () => Promise<void>): void {
    const settling: Promise<void> = this.#options.link.recovery
      .then(work)
      .catch(() => {})
      .then(() => {
        this.#settling.delete(settling);
        this.#puller?.pullSoon();
      });
    this.#settling.add(settling);
    this.#options.track(settling);
  }

  async #finish(held: Held): Promise<void> {
    if (held.failure) await this.#options.records.delete(held.failure);
    await this.#confirm(held, ACK);
  }

  async #giveBack(): Promise<void> {
    // The pull must end first, or what is given back would come here again.
    await this.#puller?.close();
    await Promise.all([...this.#settling, this.#options.link.recovery]);
    await Promise.all([...this.#held.values()].map((held) => this.#confirm(held, NAK)));
  }

  /** Tries until it succeeds. False if the reader has closed. */
  async #persist(work: () => Promise<void>): Promise<boolean> {
    while (!this.#isClosed) {
      try {
        await this.#options.link.recovery.then(work);
        break;
      } catch {
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
    return !this.#isClosed;
  }

  #tell(reply: string, answer: string): void {
    const { connection } = this.#options.link;
    if (!connection.isClosed()) connection.publish(reply, answer);
  }

  async #confirm({ reply }: Held, answer: string): Promise<void> {
    await this.#options.link.connection.request(reply, answer, { timeout: ANSWER_MS });
  }
}

function nakAfter(delayMs: number): string {
  return delayMs > 0 ? `${NAK} ${JSON.stringify({ delay: nanos(delayMs) })}` : NAK;
}

/** `$JS.ACK.<stream>.<consumer>.<deliveries>.<place>.…`, with a domain and an account before the stream if longer. */
function parseReply(reply: string): { deliveries: number; place: number } {
  const parts = reply.split('.');
  const at = parts.length === 9 ? 4 : 6;
  return { deliveries: Number(parts[at]), place: Number(parts[at + 1]) };
}
