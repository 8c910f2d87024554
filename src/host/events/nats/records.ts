import { ANSWER_MS, type Link } from './link.ts';
import { textOf, tokenOf } from './names.ts';

/** An offset beyond any list, with which the server gives only its length. */
const PAST_THE_END = 2 ** 31 - 1;
const AT_ONCE = 50;

/** What JetStream's consumers cannot keep. `failed` and `dead` have a record for each event, the rest one in all. */
interface Values {
  /** `id` tells a consumer from an earlier one of its name. */
  consumer: { id: string; start: number };
  holding: { isHolding: boolean };
  /** When a host last had the component. */
  attended: { at: number };
  /** When a host last had a subscriber of it. */
  read: { at: number };
  /** By the message's place in the stream. JetStream's own count includes what was only given back. */
  failed: { failures: number; dueAt: number };
  /** By the event's number. */
  dead: { failures: number; error: string; failedAt: number };
}

type Kind = keyof Values;

export interface StoredRecord<K extends Kind> {
  value: Values[K];
  /** The event, of a dead letter. */
  json: string;
  revision: number;
}

/** The stream of records, which keeps the latest message of each subject. */
export class Records {
  readonly #link: Link;
  readonly #stream: string;

  constructor(link: Link) {
    this.#link = link;
    this.#stream = link.names.recordStream;
  }

  async put<K extends Kind>(kind: K, consumer: string, value: Values[K], seq = 0, json = ''): Promise<void> {
    await this.#link.client.publish(this.#subjectOf(kind, consumer, seq), `${JSON.stringify(value)}\n${json}`);
  }

  async get<K extends Kind>(kind: K, consumer: string, seq = 0): Promise<StoredRecord<K> | undefined> {
    const query = { last_by_subj: this.#subjectOf(kind, consumer, seq) };
    const message = await this.#link.manager.streams.getMessage(this.#stream, query);
    if (!message) return undefined;
    const text = message.string();
    const end = text.indexOf('\n');
    return { value: JSON.parse(text.slice(0, end)), json: text.slice(end + 1), revision: message.seq };
  }

  /** A record that has been written again since stays. */
  async delete({ revision }: { revision: number }): Promise<void> {
    await this.#link.deleteMessage(this.#stream, revision);
  }

  /** Deletes those of these records that exist, each after `before`, and resolves with how many that was. */
  async take<K extends Kind>(
    kind: K,
    consumer: string,
    seqs: number[],
    before?: (record: StoredRecord<K>, seq: number) => Promise<unknown>,
  ): Promise<number> {
    let count = 0;
    for (let start = 0; start < seqs.length; start += AT_ONCE) {
      const found = await this.getEach(kind, consumer, seqs.slice(start, start + AT_ONCE));
      await Promise.all(found.map((record) => before?.(record, record.seq)));
      await Promise.all(found.map((record) => this.delete(record)));
      count += found.length;
    }
    return count;
  }

  async getEach<K extends Kind>(
    kind: K,
    consumer: string,
    seqs: number[],
  ): Promise<(StoredRecord<K> & { seq: number })[]> {
    const records = await Promise.all(seqs.map((seq) => this.get(kind, consumer, seq)));
    return records.flatMap((record, index) => (record ? { ...record, seq: seqs[index] as number } : []));
  }

  /** Rising. */
  async seqs(kind: Kind, consumer: string): Promise<number[]> {
    const subjects = await this.#subjects(this.#subjectOf(kind, consumer, '*'));
    return subjects.map((parts) => Number(parts.at(-1))).sort((a, b) => a - b);
  }

  async consumersWith(kind: Kind): Promise<string[]> {
    const subjects = await this.#subjects(`${this.#link.names.records}.${kind}.*.0`);
    return subjects.map((parts) => textOf(parts.at(-2) as string));
  }

  /** The client can only fetch the whole list. */
  async count(kind: Kind, consumer: string): Promise<number> {
    const query = JSON.stringify({ subjects_filter: this.#subjectOf(kind, consumer, '*'), offset: PAST_THE_END });
    const reply = await this.#link.connection.request(`$JS.API.STREAM.INFO.${this.#stream}`, query, {
      timeout: ANSWER_MS,
    });
    const { total = 0, error } = reply.json<{ total?: number; error?: { description: string } }>();
    if (error) throw new Error(error.description);
    return total;
  }

  async #subjects(filter: string): Promise<string[][]> {
    const { state } = await this.#link.manager.streams.info(this.#stream, { subjects_filter: filter });
    return Object.keys(state.subjects ?? {}).map((subject) => subject.split('.'));
  }

  #subjectOf(kind: Kind, consumer: string, seq: number | '*'): string {
    return `${this.#link.names.records}.${kind}.${tokenOf(consumer)}.${seq}`;
  }
}
