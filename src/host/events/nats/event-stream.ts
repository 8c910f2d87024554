import { hash } from 'node:crypto';
import type { StoredMsg, StreamState } from '@nats-io/jetstream';
import { headers, nanos } from '@nats-io/transport-node';
import type { EventQuery, NewEvent, StoredEvent } from '../event-log.ts';
import { BatchPublisher } from './batch-publisher.ts';
import { causeOf, isSilence } from './faults.ts';
import { ANSWER_MS, type Link } from './link.ts';

/** On a copy: the number of the event. */
export const ORIGINAL_HEADER = 'Blockyard-Seq';

const IN_FLIGHT = 500;
/** 132 bits. The server keeps each id in memory for the whole duplicate window. */
const ID_LENGTH = 22;

/** The stream of events. An event's number is its place in the stream. */
export class EventStream {
  readonly #link: Link;
  readonly #name: string;
  readonly #publisher: BatchPublisher;

  constructor(link: Link) {
    this.#link = link;
    this.#name = link.names.eventStream;
    this.#publisher = new BatchPublisher(link);
  }

  async state(): Promise<StreamState> {
    return (await this.#link.manager.streams.info(this.#name)).state;
  }

  /** Gives each event's number; for a repeat, that of the first. */
  async append(events: NewEvent[]): Promise<number[]> {
    const { names } = this.#link;
    const numbers: number[] = [];
    try {
      for (let start = 0; start < events.length; start += IN_FLIGHT) {
        const messages = events.slice(start, start + IN_FLIGHT).map(({ source, id, type, json }) => ({
          subject: names.event(source, type),
          id: messageIdOf(source, id),
          body: json,
        }));
        numbers.push(...(await this.#publisher.publish(messages)));
      }
    } catch (error) {
      if (isSilence(error)) this.#link.markAway(causeOf(error));
      throw error;
    }
    return numbers;
  }

  /** @param occasion Copies of one event for one occasion count once. */
  async appendCopy(consumer: string, { seq, json }: StoredEvent, occasion: number): Promise<void> {
    const options = { msgID: messageIdOf(consumer, seq, occasion), headers: headers() };
    options.headers.set(ORIGINAL_HEADER, String(seq));
    await this.#link.client.publish(this.#link.names.copy(consumer), json, options);
  }

  watch(listener: (events: StoredEvent[]) => void): void {
    const heard: StoredEvent[] = [];
    this.#link.connection.subscribe(`${this.#link.names.live}.>`, {
      callback(error, message) {
        if (error) return;
        const event = { seq: Number(message.headers?.get('Nats-Sequence')), json: message.string() };
        if (heard.push(event) === 1) queueMicrotask(() => listener(heard.splice(0)));
      },
    });
  }

  async list({ after, before, limit, source, type }: EventQuery): Promise<StoredEvent[]> {
    const filter = this.#link.names.event(source, type);
    const end = Math.min(before ?? Number.POSITIVE_INFINITY, (await this.state()).last_seq + 1);
    const found = await (after === undefined
      ? this.#latest(filter, 1, end, limit)
      : this.#earliest(filter, after + 1, end, limit));
    return found.map((message) => ({ seq: message.seq, json: message.string() }));
  }

  /** The first message from this place on. */
  async next(seq: number, filter = `${this.#link.names.log}.>`): Promise<StoredMsg | undefined> {
    // The client's types have `next_by_subj` only for direct reads, which a stale replica may answer.
    const query = { seq, next_by_subj: filter };
    return (await this.#link.manager.streams.getMessage(this.#name, query)) ?? undefined;
  }

  /** Only the making of a consumer has the server count from a place on. */
  async count(from: number, filter: string): Promise<number> {
    if (!(await this.next(from, filter))) return 0;
    const { consumers } = this.#link.manager;
    const { name, num_pending } = await consumers.add(this.#name, {
      deliver_policy: 'by_start_sequence',
      opt_start_seq: from,
      filter_subject: filter,
      ack_policy: 'explicit',
      mem_storage: true,
      inactive_threshold: nanos(ANSWER_MS),
    });
    // It expires anyway.
    await consumers.delete(this.#name, name).catch(() => {});
    return num_pending;
  }

  /** Deletes what was stored before this time, up to a place at most. Gives the first place that is left. */
  async prune(storedBefore: number, through: number): Promise<number> {
    const { first_seq: first, last_seq: last } = await this.state();
    let [kept, end] = [Math.max(first, 1), Math.min(through, last) + 1];
    while (kept < end) {
      const middle = Math.floor((kept + end) / 2);
      const message = await this.next(middle);
      if (message && message.time.getTime() < storedBefore) kept = middle + 1;
      else end = middle;
    }
    // One by one: after any purge, server 2.9 forgets what its consumers have not acknowledged.
    for (let from = Math.max(first, 1); from < kept; ) {
      const seqs = Array.from({ length: Math.min(kept - from, IN_FLIGHT) }, (_, index) => from + index);
      await Promise.all(seqs.map((seq) => this.#link.deleteMessage(this.#name, seq)));
      // Another host may be at it too.
      from = Math.max(from + seqs.length, (await this.state()).first_seq);
    }
    return kept;
  }

  async #earliest(filter: string, from: number, end: number, limit: number): Promise<StoredMsg[]> {
    const found: StoredMsg[] = [];
    for (let seq = from; seq < end && found.length < limit; ) {
      const message = await this.next(seq, filter);
      if (!message || message.seq >= end) break;
      found.push(message);
      seq = message.seq + 1;
    }
    return found;
  }

  /** JetStream searches only forwards, so the range is halved until a part is short enough to read. */
  async #latest(filter: string, from: number, end: number, limit: number): Promise<StoredMsg[]> {
    if (end - from <= limit) return this.#earliest(filter, from, end, limit);
    const [first] = await this.#earliest(filter, from, end, Math.min(limit, 1));
    if (!first) return [];
    const middle = Math.ceil((first.seq + end) / 2);
    const later = await this.#latest(filter, middle, end, limit);
    return [...(await this.#latest(filter, first.seq, middle, limit - later.length)), ...later];
  }
}

function messageIdOf(...parts: (string | number)[]): string {
  return hash('sha256', JSON.stringify(parts), 'base64url').slice(0, ID_LENGTH);
}
