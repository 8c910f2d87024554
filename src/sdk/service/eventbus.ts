import type { BusEvent, EventInput as CheckedInput, EventData } from '../../protocol/event.ts';
import { EventError, encodeEvent } from '../../protocol/event-check.ts';
import { type EventHandler, handlers } from './eventbus/handlers.ts';
import { eventLimits, findHost } from './eventbus/host.ts';
import { activeMock, mockEventBus } from './eventbus/mock.ts';
import { Publisher } from './eventbus/publisher.ts';
import { Subscriber } from './eventbus/subscriber.ts';

export type { MockEventBus } from './eventbus/mock.ts';
export type { BusEvent, EventData, EventHandler };
export { EventError, mockEventBus };

export interface EventInput<Subject = unknown> extends Omit<CheckedInput<Subject>, 'time' | 'data'> {
  /** Default: now. */
  time?: string | Date;
  /** The second form admits an interface, which has no index signature. */
  data?: Partial<EventData<Subject>> | (object & { type?: string; object?: Subject });
}

let publisher: Publisher | undefined;
let subscriber: Subscriber | undefined;

/**
 * Resolves with the complete event once the host has it on disk, or rejects with an `EventError`.
 * @param type One of those under `events` in this component's blocklet.yml.
 * @example await publish('post.published', { data: { object: post } });
 */
export async function publish<Subject>(type: string, event: EventInput<Subject> = {}): Promise<BusEvent<Subject>> {
  const [published] = await send([[type, event]]);
  return published as BusEvent<Subject>;
}

/** Publishes in order. After a rejection some may be stored; give each an `id`, and it is safe to send all again. */
export async function publishAll(events: (EventInput & { type: string })[]): Promise<BusEvent[]> {
  if (!Array.isArray(events)) throw new EventError('publishAll takes a list of events.', 'invalid_event');
  return send(events.map((event) => [event?.type, event]));
}

/**
 * Calls `handler` with each event of the other components and of the host, one at a time and at least once.
 * It acknowledges by returning or resolving; if it throws, the event comes again later.
 * While there is a handler, the process stays alive.
 */
export function subscribe<Subject = unknown>(handler: EventHandler<Subject>): Promise<void> {
  if (typeof handler !== 'function') {
    throw new TypeError('subscribe takes one function, which gets every event. Check event.type inside it.');
  }
  handlers.add(handler as EventHandler);
  const host = findHost();
  // A hook or a migration may load the component's code, but must not take its events.
  if (!host || activeMock() || process.env.BLOCKLET_HOOK_NAME) return Promise.resolve();
  subscriber ??= new Subscriber(host, eventLimits().handlerTimeoutMs);
  return subscriber.started;
}

/** Once the last handler is gone, events wait in the host for the next. */
export function unsubscribe<Subject = unknown>(handler: EventHandler<Subject>): void {
  handlers.delete(handler as EventHandler);
  if (handlers.size > 0) return;
  subscriber?.leave();
  subscriber = undefined;
}

export default { publish, publishAll, subscribe, unsubscribe, mockEventBus, EventError };

async function send(inputs: [type: unknown, input: unknown][]): Promise<BusEvent[]> {
  const source = process.env.BLOCKLET_COMPONENT_DID ?? '';
  const limits = eventLimits();
  const encoded = inputs.map(([type, input]) => encodeEvent(type, source, input, limits.maxBytes));
  const texts = encoded.map(({ json }) => json);
  const mock = activeMock();
  if (mock) for (const text of texts) mock.published.push(JSON.parse(text));
  else {
    publisher ??= new Publisher();
    await publisher.publish(texts, limits);
  }
  return encoded.map(({ event }) => event);
}
