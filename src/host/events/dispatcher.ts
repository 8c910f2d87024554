import type { EventLimits } from '../../protocol/event-limits.ts';
import type { ComponentState } from '../app-state.ts';
import type { Logger } from '../logger.ts';
import type { LogKeeper } from './log-keeper.ts';
import { type Subscriber, Subscription, type SubscriptionContext } from './subscription.ts';

/** A component that runs for this long without subscribing has stopped being a subscriber. */
const LAPSE_MS = 86_400_000;

/** What a transport reports of its subscriber. */
export interface SubscriberLink {
  answer(seq: number, error?: string): void;
  closed(isOrderly: boolean): void;
}

/**
 * Chooses which process of one component gets its events. It is one at a time, so that their order holds: the others
 * stand by, and a new process takes over when the one that it replaces has finished the event in hand.
 */
export class Dispatcher {
  readonly #keeper: LogKeeper;
  readonly #context: SubscriptionContext;
  /** Oldest first. */
  readonly #subscriptions = new Set<Subscription>();
  #active: Subscription | undefined;
  /** The port of the active subscriber's process while it leaves, and who waits for that. */
  #leaving: { port: number; waiters: (() => void)[] } | undefined;
  #state: ComponentState;
  /** Processes that were started before this time have been replaced. */
  #replacedBefore = 0;
  /** A process that was started after this time is not ready yet, though the component runs. */
  #readyAt: number;
  #lapseTimer: NodeJS.Timeout | undefined;

  constructor(state: ComponentState, keeper: LogKeeper, limits: EventLimits, logger: Logger) {
    this.#state = state;
    this.#readyAt = readyTimeOf(state);
    this.#keeper = keeper;
    this.#context = { did: state.component.did, name: state.component.name, limits, logger };
    this.#review(state.port);
  }

  get isConnected(): boolean {
    return this.#subscriptions.size > 0;
  }

  update(state: ComponentState): void {
    const { port, startedAt: before = 0 } = this.#state;
    const { startedAt: now = 0 } = state;
    this.#state = state;
    this.#context.name = state.component.name;
    if (now !== before) {
      // If the clock was set back, the times tell nothing, and the old process keeps its turn until it ends.
      this.#replacedBefore = now > before ? before : 0;
      this.#readyAt = readyTimeOf(state);
    }
    this.#review(port);
  }

  add(subscriber: Subscriber): SubscriberLink {
    const subscription = new Subscription(subscriber, this.#context);
    this.#subscriptions.add(subscription);
    this.#review(this.#state.port);
    return {
      answer: (seq, error) => subscription.answer(seq, error),
      closed: (isOrderly) => this.#remove(subscription, isOrderly),
    };
  }

  /** Resolves when the process on this port has no event in hand. */
  release(port: number): Promise<void> {
    const leaving = this.#leaving;
    return leaving?.port === port ? new Promise((resolve) => leaving.waiters.push(resolve)) : Promise.resolve();
  }

  /** Cuts every subscriber off, and holds it against no event. */
  dropAll(): void {
    const subscriptions = [...this.#subscriptions];
    this.#subscriptions.clear();
    for (const { subscriber } of subscriptions) subscriber.drop();
    this.#endActive(true);
  }

  close(): void {
    this.dropAll();
    this.#watchForLapse(false);
  }

  #remove(subscription: Subscription, isOrderly: boolean): void {
    if (!this.#subscriptions.delete(subscription)) return;
    if (subscription === this.#active) this.#endActive(isOrderly);
    this.#review(this.#state.port);
  }

  #endActive(isOrderly: boolean): void {
    this.#active?.end(isOrderly);
    for (const resolve of this.#leaving?.waiters ?? []) resolve();
    this.#active = this.#leaving = undefined;
  }

  /** @param port That of the process which has been serving until now. */
  #review(port: number): void {
    const { status } = this.#state;
    const isStopping = status === 'stopping' || status === 'stopped';
    for (const subscription of this.#subscriptions) {
      const { startedAt = Number.POSITIVE_INFINITY } = subscription.subscriber;
      if (isStopping || startedAt < this.#replacedBefore) subscription.leave();
    }
    if (this.#active?.isLeaving) this.#leaving ??= { port, waiters: [] };
    if (!this.#active && status === 'running') void this.#activateNext();
    this.#watchForLapse(status === 'running' && !this.isConnected);
  }

  async #activateNext(): Promise<void> {
    const next = [...this.#subscriptions].find(
      ({ isLeaving, subscriber: { startedAt = 0 } }) => !isLeaving && startedAt <= this.#readyAt,
    );
    if (!next) return;
    this.#active = next;
    // The keeper has logged the cause of a failure.
    const log = await this.#keeper.get().catch(() => undefined);
    if (next !== this.#active) return;
    if (log) next.start(log);
    else this.dropAll();
  }

  #watchForLapse(isIdle: boolean): void {
    if (isIdle) {
      const delayMs = Math.min(LAPSE_MS, this.#context.limits.retentionMs);
      this.#lapseTimer ??= setTimeout(() => this.#lapse().catch(() => {}), delayMs).unref();
    } else {
      clearTimeout(this.#lapseTimer);
      this.#lapseTimer = undefined;
    }
  }

  async #lapse(): Promise<void> {
    const { did, name, logger } = this.#context;
    const log = await this.#keeper.getExisting();
    if (!log || !(await log.lag(did)).isHolding || this.isConnected) return;
    // It may subscribe on another host alone.
    if (Date.now() - ((await log.lastReadAt?.(did)) ?? 0) < LAPSE_MS) return void this.#lapseTimer?.refresh();
    await log.stopHolding(did);
    logger.warn(`${name}: it runs but no longer subscribes, so events are not kept for it beyond their usual time.`);
  }
}

/** The steady clock counts too, or a process would wait for ever if the time was set back while it started. */
function readyTimeOf({ startedAt = 0 }: ComponentState): number {
  return Math.max(startedAt, performance.timeOrigin + performance.now());
}
