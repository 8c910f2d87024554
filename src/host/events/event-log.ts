// Where events are kept. What to retry, when, and who gets to read are decided above it.
// test/support/event-log-contract.ts is the suite that every implementation must pass.
import { HostError } from '../host-error.ts';

/** The log's server is away or has refused, so trying again may help. */
export class LogUnavailableError extends HostError {
  /** On the steady clock. One error stands for a whole outage. */
  readonly since = performance.now();
}

export interface NewEvent {
  source: string;
  id: string;
  type: string;
  json: string;
}

export interface StoredEvent {
  /** Its place in the log. It grows with every event, and is never used twice. */
  seq: number;
  json: string;
}

export interface Delivery extends StoredEvent {
  /** How often this consumer has failed on it so far. */
  failures: number;
}

export interface DeadLetter extends Delivery {
  error: string;
  failedAt: number;
}

/** Gets deliveries while it has fewer unsettled than both of these. */
export interface Window {
  events: number;
  bytes: number;
}

/** Each delivery is settled once, by one of the first three methods. Any other `seq` is ignored. */
export interface Reader {
  /** It may reach the disk a moment later, so a crash can repeat an acknowledged event. */
  ack(seq: number): void;
  /** Counts a failure, and delivers the event again after the delay. Later events flow meanwhile. */
  retry(seq: number, error: string, delayMs: number): void;
  /** Counts a failure, and keeps the event as a dead letter. */
  bury(seq: number, error: string): void;
  /** Gives back what is unsettled without counting a failure. It is the first that the next reader gets, in order. */
  close(): void;
}

export interface EventQuery {
  /** The oldest events after this one. Without it, the newest. Either way they come oldest first. */
  after?: number;
  before?: number;
  limit: number;
  type?: string;
  source?: string;
}

export interface Lag {
  /** Whether events are kept for it. A consumer that holds none has nothing waiting. */
  isHolding: boolean;
  /** Not yet acknowledged, and not counting the dead. */
  waiting: number;
  /** Those of them that have failed before. */
  retrying: number;
  dead: number;
  /** When the oldest that is waiting was stored. */
  oldestAt?: number;
}

export interface EventLog {
  /** Why its server is away, while it is. */
  readonly outage?: Error | undefined;
  /** Resolves once all are durable. One whose source and id are in the log already is dropped. */
  append(events: NewEvent[]): Promise<void>;
  /** Tells of each event that is appended from now on, once it is durable. It lasts until the log closes. */
  watch(listener: (events: StoredEvent[]) => void): void;
  list(query: EventQuery): Promise<StoredEvent[]>;
  /** Deletes what was stored before this time, but for dead letters and what a holding consumer has not acknowledged. */
  prune(storedBefore: number): Promise<void>;

  consumers(): Promise<string[]>;
  /** A new consumer starts at the end of the log; a known one stays where it is. It skips events whose source is its name. */
  addConsumer(name: string): Promise<void>;
  removeConsumer(name: string): Promise<void>;
  /** Of a shared log: notes that this host has these components, and gives all that any host has had lately. */
  attend?(names: string[]): Promise<string[]>;
  /** Of a shared log: when any host last began to read a consumer, or attended while it did. */
  lastReadAt?(consumer: string): Promise<number>;
  /** Readers of one consumer share its events. From its first reader on, a consumer holds what it has not acknowledged. */
  read(consumer: string, window: Window, deliver: (deliveries: Delivery[]) => void): Reader;
  /** Keeps a consumer's position, but lets its events expire until it has a reader again. */
  stopHolding(consumer: string): Promise<void>;
  /** Counts all that waits for a consumer as acknowledged, and resolves with how many that was. Dead letters stay. */
  skipBacklog(consumer: string): Promise<number>;
  lag(consumer: string): Promise<Lag>;

  deadLetters(consumer: string, page: { after: number; limit: number }): Promise<DeadLetter[]>;
  /** Delivers one dead letter again, or all of them, with no failures counted. Resolves with how many. */
  replay(consumer: string, seq?: number): Promise<number>;
  discard(consumer: string, seq?: number): Promise<number>;

  /** Closes every reader, and resolves when all is stored. */
  close(): Promise<void>;
}

export interface LogSource {
  /** Whether other hosts use the log too. */
  isShared?: boolean;
  /** False if there is nothing to open yet, so that an app without events need not pay for a log. */
  exists(): boolean;
  /** @param onBroken Called if the log fails for good after it has opened. */
  open(onBroken: (error: Error) => void): Promise<EventLog>;
}
