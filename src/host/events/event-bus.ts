import { setMaxListeners } from 'node:events';
import type { BusEvent } from '../../protocol/event.ts';
import { type EncodedEvent, EventError, encodeEvent } from '../../protocol/event-check.ts';
import type { EventLimits } from '../../protocol/event-limits.ts';
import type { AppState, StateObserver } from '../app-state.ts';
import { HostError, messageOf } from '../host-error.ts';
import type { Logger } from '../logger.ts';
import { Declarations } from './declarations.ts';
import { Dispatcher, type SubscriberLink } from './dispatcher.ts';
import { type EventLog, type LogSource, LogUnavailableError, type StoredEvent } from './event-log.ts';
import { LogKeeper } from './log-keeper.ts';
import type { Subscriber } from './subscription.ts';

export interface EventBusOptions {
  source: LogSource;
  /** The DIDs of the components that the app starts with. Each is owed what is published before its first state. */
  components: string[];
  limits: EventLimits;
  /** How long a replaced process may live on. */
  graceMs: number;
  logger: Logger;
}

/** The app's events: who may publish what, and who gets it. Transports and operations work through this. */
export class EventBus implements StateObserver {
  readonly limits: EventLimits;
  readonly #options: EventBusOptions;
  readonly #keeper: LogKeeper;
  readonly #members = new Map<string, { declarations: Declarations; dispatcher: Dispatcher }>();
  readonly #watchers = new Set<(events: StoredEvent[]) => void>();
  readonly #closing = new AbortController();
  #isFailing = false;

  constructor(options: EventBusOptions) {
    const { source, components, limits, logger } = options;
    this.limits = limits;
    this.#options = options;
    setMaxListeners(0, this.#closing.signal);
    this.#keeper = new LogKeeper(components, {
      source,
      logger,
      retentionMs: limits.retentionMs,
      onEvents: (events) => {
        for (const watcher of this.#watchers) watcher(events);
      },
      onBroken: () => {
        for (const { dispatcher } of this.#members.values()) dispatcher.dropAll();
      },
    });
  }

  /** Aborts when the bus closes, so that nobody keeps the host alive by waiting for an event. */
  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  /** Why events cannot be stored or read, while that is so. */
  get outage(): Error | undefined {
    return this.#keeper.outage;
  }

  /** For the host's own events, which need no declaration. Resolves once all are durable; a repeated id is dropped. */
  publishAll(events: BusEvent[]): Promise<void> {
    return this.#append(events.map((event) => ({ event, json: JSON.stringify(event) })));
  }

  /**
   * Stores all of a component's events, or none.
   * @throws An `EventError` if one is at fault, and a `HostError` if the log is.
   */
  async publishFrom(did: string, inputs: unknown[]): Promise<void> {
    const { declarations } = this.#memberOf(did);
    const encoded = inputs.map((input) => encodeEvent(Object(input).type, did, input, this.limits.maxBytes));
    for (const { event } of encoded) declarations.check(event.type);
    await this.#append(encoded);
  }

  subscribe(did: string, subscriber: Subscriber): SubscriberLink {
    return this.#memberOf(did).dispatcher.add(subscriber);
  }

  /** Tells of each event as it becomes durable, with no backlog and no retry. Gives a function that ends this. */
  watch(listener: (events: StoredEvent[]) => void): () => void {
    this.#watchers.add(listener);
    this.#keeper.watch();
    return () => void this.#watchers.delete(listener);
  }

  has(did: string): boolean {
    return this.#members.has(did);
  }

  isConnected(did: string): boolean {
    return this.#members.get(did)?.dispatcher.isConnected ?? false;
  }

  /** Gives up on all that waits for a component, and resolves with how many events that was. */
  async skipBacklog(did: string): Promise<number> {
    const log = await this.log();
    // Otherwise its process would still handle what was sent ahead to it.
    this.#members.get(did)?.dispatcher.dropAll();
    return (await log?.skipBacklog(did)) ?? 0;
  }

  /** Undefined while nothing has ever been published or subscribed to. */
  log(): Promise<EventLog | undefined> {
    return this.#keeper.getExisting();
  }

  update({ components }: AppState): void {
    const { limits, logger, graceMs } = this.#options;
    const dids = components.map(({ component }) => component.did);
    for (const [did, { dispatcher }] of this.#members) {
      if (dids.includes(did)) continue;
      dispatcher.close();
      this.#members.delete(did);
    }
    this.#keeper.setConsumers(dids);
    for (const state of components) {
      const member = this.#members.get(state.component.did) ?? {
        declarations: new Declarations(state.component, graceMs),
        dispatcher: new Dispatcher(state, this.#keeper, limits, logger),
      };
      this.#members.set(state.component.did, member);
      member.declarations.update(state.component);
      member.dispatcher.update(state);
    }
  }

  async release(port: number): Promise<void> {
    await Promise.all([...this.#members.values()].map(({ dispatcher }) => dispatcher.release(port)));
  }

  async close(): Promise<void> {
    this.#closing.abort();
    for (const { dispatcher } of this.#members.values()) dispatcher.close();
    await this.#keeper.close();
  }

  async #append(encoded: EncodedEvent[]): Promise<void> {
    if (encoded.length === 0) return;
    const log = await this.#keeper.get();
    try {
      await log.append(encoded.map(({ event: { source, id, type }, json }) => ({ source, id, type, json })));
      this.#isFailing = false;
    } catch (cause) {
      const error =
        cause instanceof LogUnavailableError
          ? cause
          : new HostError(`The host cannot store events (${messageOf(cause)}). Check its disk.`, { cause });
      // An outage is logged where it is found.
      if (!this.#isFailing && !log.outage) this.#options.logger.error(error.message);
      this.#isFailing = true;
      throw error;
    }
  }

  #memberOf(did: string): { declarations: Declarations; dispatcher: Dispatcher } {
    const member = this.#members.get(did);
    if (!member) throw new EventError(`${did} is not a component of this app.`, 'unknown_source');
    return member;
  }
}
