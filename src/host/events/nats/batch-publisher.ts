import { createInbox, errors, headers, type Msg } from '@nats-io/transport-node';
import { ANSWER_MS, type Link } from './link.ts';

const NO_RESPONDERS = 503;

export interface Outgoing {
  subject: string;
  /** JetStream drops a message whose id it has seen within the duplicate window. */
  id: string;
  body: string;
}

interface Batch {
  places: number[];
  missing: number;
  end(error?: Error): void;
}

/** Publishes to a stream with one timer and one promise for a whole batch, where the client has several for each message. */
export class BatchPublisher {
  readonly #link: Link;
  readonly #inbox = createInbox();
  readonly #batches = new Map<number, Batch>();
  #lastNumber = 0;

  constructor(link: Link) {
    this.#link = link;
    link.connection.subscribe(`${this.#inbox}.*.*`, { callback: (error, reply) => void (error ?? this.#take(reply)) });
  }

  /** Resolves with each message's place, once the stream has acknowledged all. There must be one at least. */
  publish(messages: Outgoing[]): Promise<number[]> {
    const number = ++this.#lastNumber;
    return new Promise((resolve, reject) => {
      for (const [index, { subject, id, body }] of messages.entries()) {
        const options = { reply: `${this.#inbox}.${number}.${index}`, headers: headers() };
        options.headers.set('Nats-Msg-Id', id);
        this.#link.connection.publish(subject, Buffer.from(body), options);
      }
      const places: number[] = [];
      const end = (error?: Error): void => {
        clearTimeout(timer);
        this.#batches.delete(number);
        if (error) reject(error);
        else resolve(places);
      };
      // After a stall of this process, the answers that have arrived meanwhile are read first.
      const timer = setTimeout(() => setImmediate(() => end(new errors.TimeoutError())), ANSWER_MS);
      this.#batches.set(number, { places, missing: messages.length, end });
    });
  }

  #take(reply: Msg): void {
    const [number, index] = reply.subject.slice(this.#inbox.length + 1).split('.');
    const batch = this.#batches.get(Number(number));
    if (!batch) return;
    if (reply.headers?.code === NO_RESPONDERS) return void batch.end(new errors.RequestError('no responders'));
    const { seq, error } = parseAnswer(reply);
    if (error || !seq) return void batch.end(new Error(error?.description ?? 'its answer is no acknowledgement'));
    batch.places[Number(index)] = seq;
    if (--batch.missing === 0) batch.end();
  }
}

function parseAnswer(reply: Msg): { seq?: number; error?: { description: string } } {
  try {
    return Object(reply.json());
  } catch {
    return {};
  }
}
