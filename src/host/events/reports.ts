// What the owner can see and do about events. Each operation takes one JSON object, so that any front end can offer it.
import type { BusEvent } from '../../protocol/event.ts';
import type { Catalogue } from './catalogue.ts';
import type { Lag } from './event-log.ts';

export const EVENT_PAGE_SIZE = 100;

export interface EventRecord {
  seq: number;
  /** The name of the component, `system`, or the DID of a component that has left. */
  sourceName: string;
  event: BusEvent;
}

export interface DeadLetterRecord extends EventRecord {
  component: string;
  attempts: number;
  error: string;
  failedAt: string;
}

export interface SubscriberReport extends Pick<Lag, 'waiting' | 'retrying' | 'dead'> {
  name: string;
  did: string;
  isConnected: boolean;
  /** When the oldest event that waits was stored. */
  oldestAt?: string;
}

export interface EventFilter {
  type?: string;
  /** A component, or `system`. */
  source?: string;
}

/** One dead letter of a component, or without `seq` all of them. */
export interface DeadLetterChoice {
  component: string;
  seq?: number;
}

export interface EventOperations {
  eventCatalogue(input: object): Promise<Catalogue>;
  /** Oldest first: the events that follow `after`, or else the latest before `before`. */
  listEvents(input: EventFilter & { after?: number; before?: number; limit?: number }): Promise<EventRecord[]>;
  /** Waits up to `waitMs` for what follows `after`, which defaults to now. Call it again with `next`. */
  tailEvents(
    input: EventFilter & { after?: number; waitMs?: number },
  ): Promise<{ events: EventRecord[]; next: number }>;
  listSubscribers(input: object): Promise<SubscriberReport[]>;
  listDeadLetters(input: { component: string; after?: number; limit?: number }): Promise<DeadLetterRecord[]>;
  /** These three resolve with the number of events concerned. */
  replayDeadLetters(input: DeadLetterChoice): Promise<number>;
  discardDeadLetters(input: DeadLetterChoice): Promise<number>;
  discardBacklog(input: { component: string }): Promise<number>;
}
