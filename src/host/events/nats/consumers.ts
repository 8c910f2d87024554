import { randomUUID } from 'node:crypto';
import type { ConsumerInfo } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { Lag } from '../event-log.ts';
import type { EventStream } from './event-stream.ts';
import { CODES, unless } from './faults.ts';
import type { Link } from './link.ts';
import { durableOf } from './names.ts';
import type { Records } from './records.ts';
import type { Exclusively } from './streams.ts';

/** How long the events that a dead host had in hand wait before they go to another. */
export const ACK_WAIT_MS = 10_000;
/** The servers keep each in memory. With so many waiting for a retry, later events wait too. */
const MAX_UNACKNOWLEDGED = 100_000;
/** Far longer than the time between two of a host's prunings, at which it attends. */
const ATTENDANCE_MS = 3_600_000;

/** A durable consumer for each component, which all hosts share. */
export class Consumers {
  readonly #link: Link;
  readonly #events: EventStream;
  readonly #records: Records;
  readonly #exclusively: Exclusively;
  readonly #stream: string;
  /** The `id` that each consumer had when this host last had its component. */
  readonly #attended = new Map<string, string | undefined>();

  constructor(link: Link, events: EventStream, records: Records, exclusively: Exclusively) {
    this.#link = link;
    this.#events = events;
    this.#records = records;
    this.#exclusively = exclusively;
    this.#stream = link.names.eventStream;
  }

  /** From the records, as JetStream's own list leaves out a consumer that is choosing a leader. */
  async names(): Promise<string[]> {
    return (await this.#records.consumersWith('consumer')).sort();
  }

  /** @param start Its first place in the stream. Default: that of the next event. */
  async add(name: string, start?: number): Promise<void> {
    await this.#exclusively(async () => {
      const known = (await this.#records.get('consumer', name))?.value;
      const value = known ?? { id: randomUUID(), start: start ?? (await this.#events.state()).last_seq + 1 };
      if (!known) await this.#records.put('consumer', name, value);
      if (!(await this.#info(name))) await this.#create(name, value.start);
    });
  }

  async attend(names: string[]): Promise<string[]> {
    for (const name of names) {
      // A host may have died between the record and the consumer.
      if (!(await this.#info(name))) await this.add(name);
      this.#attended.set(name, (await this.#records.get('consumer', name))?.value.id);
      await this.#records.put('attended', name, { at: Date.now() });
    }
    const all = await this.#records.consumersWith('attended');
    const records = await Promise.all(all.map((name) => this.#records.get('attended', name)));
    return all.filter((_, index) => (records[index]?.value.at ?? 0) > Date.now() - ATTENDANCE_MS);
  }

  async remove(name: string): Promise<void> {
    await this.#exclusively(async () => {
      const record = await this.#records.get('consumer', name);
      // Each host removes it in its own time, by when another may have added the component again.
      if (record && record.value.id !== (this.#attended.get(name) ?? record.value.id)) return;
      await this.#delete(name);
      for (const kind of ['failed', 'dead', 'holding', 'attended', 'read', 'consumer'] as const) {
        await this.#records.take(kind, name, await this.#records.seqs(kind, name));
      }
    });
    this.#attended.delete(name);
  }

  async setHolding(name: string, isHolding: boolean): Promise<void> {
    if ((await this.#isHolding(name)) === isHolding || !(await this.#records.get('consumer', name))) return;
    await this.#records.put('holding', name, { isHolding });
  }

  /** Notes that this host has a subscriber now, for whom events are held. */
  async noteReader(name: string): Promise<void> {
    if (!(await this.#records.get('consumer', name))) return;
    await this.#records.put('read', name, { at: Date.now() });
    await this.setHolding(name, true);
  }

  async lastReadAt(name: string): Promise<number> {
    return (await this.#records.get('read', name))?.value.at ?? 0;
  }

  /** A JetStream consumer cannot be moved, so it is made anew. */
  skipBacklog(name: string): Promise<number> {
    return this.#exclusively(async () => {
      const record = await this.#records.get('consumer', name);
      if (!record) return 0;
      const start = (await this.#events.state()).last_seq + 1;
      const { waiting } = await this.lag(name);
      await this.#records.put('consumer', name, { ...record.value, start });
      await this.#delete(name);
      await this.#create(name, start);
      await this.#forgetFailures(name, start);
      return waiting;
    });
  }

  async lag(name: string): Promise<Lag> {
    const [isHolding, dead] = await Promise.all([this.#isHolding(name), this.#records.count('dead', name)]);
    const info = isHolding && (await this.#info(name));
    if (!info) return { isHolding, waiting: 0, retrying: 0, dead };
    const waiting = info.num_ack_pending + (await this.#undelivered(name, info));
    if (waiting === 0) return { isHolding, waiting, retrying: 0, dead };
    const [failed, oldest] = await Promise.all([
      this.#records.count('failed', name),
      this.#events.next(settledThrough(info) + 1),
    ]);
    return { isHolding, waiting, retrying: Math.min(failed, waiting), dead, oldestAt: oldest?.time.getTime() };
  }

  async prune(storedBefore: number): Promise<void> {
    const names = await this.names();
    let through = Number.POSITIVE_INFINITY;
    for (const name of names) {
      if (!(await this.#isHolding(name))) continue;
      const info = await this.#info(name);
      through = Math.min(through, info ? settledThrough(info) : 0);
    }
    const first = await this.#events.prune(storedBefore, through);
    for (const name of names) await this.#forgetFailures(name, first);
  }

  /** A filter cannot leave a subject out, so JetStream also counts the consumer's own events, and others' copies. */
  async #undelivered(name: string, { num_pending, delivered }: ConsumerInfo): Promise<number> {
    if (num_pending === 0) return 0;
    const { names } = this.#link;
    const count = (filter: string): Promise<number> => this.#events.count(delivered.stream_seq + 1, filter);
    const [own, copies, ownCopies] = await Promise.all([
      count(names.event(name)),
      count(names.copy()),
      count(names.copy(name)),
    ]);
    return Math.max(num_pending - own - copies + ownCopies, 0);
  }

  async #forgetFailures(name: string, before: number): Promise<void> {
    const seqs = (await this.#records.seqs('failed', name)).filter((seq) => seq < before);
    await this.#records.take('failed', name, seqs);
  }

  async #isHolding(name: string): Promise<boolean> {
    return (await this.#records.get('holding', name))?.value.isHolding ?? false;
  }

  #info(name: string): Promise<ConsumerInfo | undefined> {
    return this.#link.manager.consumers.info(this.#stream, durableOf(name)).catch(unless(CODES.noConsumer));
  }

  async #create(name: string, start: number): Promise<void> {
    await this.#link.manager.consumers.add(this.#stream, {
      durable_name: durableOf(name),
      deliver_policy: 'by_start_sequence',
      opt_start_seq: start,
      ack_policy: 'explicit',
      ack_wait: nanos(ACK_WAIT_MS),
      max_ack_pending: MAX_UNACKNOWLEDGED,
    });
  }

  async #delete(name: string): Promise<void> {
    await this.#link.manager.consumers.delete(this.#stream, durableOf(name)).catch(unless(CODES.noConsumer));
  }
}

function settledThrough({ num_ack_pending, delivered, ack_floor }: ConsumerInfo): number {
  return (num_ack_pending === 0 ? delivered : ack_floor).stream_seq;
}
