import { HostError, messageOf } from '../host-error.ts';
import type { Logger } from '../logger.ts';
import { TaskQueue } from '../supervisor/task-queue.ts';
import { type EventLog, type LogSource, LogUnavailableError, type StoredEvent } from './event-log.ts';

const REOPEN_AFTER_MS = 2000;
const RETRY_AFTER_MS = REOPEN_AFTER_MS + 100;
const LONGEST_PRUNE_INTERVAL_MS = 600_000;
/** An existing log is opened soon after the start, so that a fault shows and old events expire, but not during it. */
const FIRST_OPEN_MS = 5000;

export interface KeeperOptions {
  source: LogSource;
  logger: Logger;
  retentionMs: number;
  onEvents(events: StoredEvent[]): void;
  /** Every reader is void after this. */
  onBroken(): void;
}

/** Opens the log when it is first needed, gives it a consumer for each component, and prunes it. */
export class LogKeeper {
  readonly #options: KeeperOptions;
  /** Resolves when the log has taken every change of the components so far. */
  #ready: Promise<EventLog> | undefined;
  #opened: Promise<EventLog> | undefined;
  #log: EventLog | undefined;
  #isWatched = false;
  #failure: { error: HostError; until: number } | undefined;
  #consumers: string[];
  /** Components that were removed while the host ran, unlike those that it did not find at its start. */
  readonly #removed = new Set<string>();
  readonly #matches = new TaskQueue();
  #pruneTimer: NodeJS.Timeout;
  #retryTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(consumers: string[], options: KeeperOptions) {
    this.#options = options;
    this.#consumers = consumers;
    this.#pruneTimer = this.#pruneAfter(FIRST_OPEN_MS);
  }

  get outage(): Error | undefined {
    return this.#failure?.error ?? this.#log?.outage;
  }

  /** Has `onEvents` called from now on. In a shared log, that costs a message for each event. */
  watch(): void {
    if (!this.#isWatched) this.#log?.watch(this.#options.onEvents);
    this.#isWatched = true;
  }

  /** Rejects with a `HostError` while the log cannot be used. */
  get(): Promise<EventLog> {
    if (this.#ready) return this.#ready;
    if (this.#isClosed) return Promise.reject(new HostError('The host is shutting down.'));
    if (this.#failure && performance.now() < this.#failure.until) return Promise.reject(this.#failure.error);
    this.#opened ??= this.#open();
    return this.#matchAfter(this.#opened);
  }

  /** Undefined where `get` would make a new log. */
  async getExisting(): Promise<EventLog | undefined> {
    return this.#ready || this.#options.source.exists() ? this.get() : undefined;
  }

  /** A log that does not exist has no events, so a consumer that is added to it later misses nothing. */
  setConsumers(names: string[]): void {
    if (names.join() === this.#consumers.join()) return;
    for (const name of this.#consumers) if (!names.includes(name)) this.#removed.add(name);
    this.#consumers = names;
    if (this.#ready) void this.#matchAfter(this.#ready);
    else this.getExisting().catch(() => {});
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#pruneTimer);
    clearTimeout(this.#retryTimer);
    await this.#ready?.catch(() => {});
    const log = await this.#opened?.catch(() => undefined);
    this.#ready = this.#opened = this.#log = undefined;
    await log?.close().catch((error: unknown) => this.#fail(error));
  }

  async #open(): Promise<EventLog> {
    try {
      const log = await this.#options.source.open((error) => {
        this.#opened = this.#log = undefined;
        this.#fail(error);
        this.#options.onBroken();
      });
      this.#log = log;
      if (this.#isWatched) log.watch(this.#options.onEvents);
      return log;
    } catch (error) {
      this.#opened = undefined;
      throw error;
    }
  }

  #matchAfter(earlier: Promise<EventLog>): Promise<EventLog> {
    const names = this.#consumers;
    const ready = earlier
      .then((log) => this.#matches.run(() => this.#matchConsumers(log, names)))
      .catch((error: unknown) => Promise.reject(error === this.#failure?.error ? error : this.#fail(error)));
    ready.catch(() => {});
    this.#ready = ready;
    return ready;
  }

  async #matchConsumers(log: EventLog, names: string[]): Promise<EventLog> {
    const known = await log.consumers();
    await Promise.all(names.filter((name) => !known.includes(name)).map((name) => log.addConsumer(name)));
    // In a rolling deploy, other hosts have components that this one lacks.
    const attended = (await log.attend?.(names)) ?? [];
    for (const name of known.filter((each) => !names.includes(each))) {
      if (this.#removed.has(name)) await this.#drop(log, name);
      else if (!attended.includes(name)) await this.#setAside(log, name);
    }
    this.#failure = undefined;
    return log;
  }

  async #drop(log: EventLog, name: string): Promise<void> {
    const { waiting, dead } = await log.lag(name);
    await log.removeConsumer(name);
    this.#removed.delete(name);
    if (waiting + dead === 0) return;
    this.#options.logger.warn(`${name} has left the app, with ${waiting} events waiting and ${dead} dead letters.`);
  }

  /** Its folder may be missing only for now, so it keeps its place and its dead letters. */
  async #setAside(log: EventLog, name: string): Promise<void> {
    const { waiting } = await log.lag(name);
    await log.stopHolding(name);
    if (waiting === 0) return;
    this.#options.logger.warn(
      `${name} is not in the app. Its ${waiting} waiting events are kept for their usual time.`,
    );
  }

  #fail(cause: unknown): HostError {
    const error = new LogUnavailableError(`The event log cannot be used: ${messageOf(cause)}`, { cause });
    if (error.message !== this.#failure?.error.message) this.#options.logger.error(error.message);
    this.#failure = { error, until: performance.now() + REOPEN_AFTER_MS };
    this.#ready = undefined;
    // Other hosts go on publishing, so a shared log does not wait until this one needs it.
    if (this.#options.source.isShared && !this.#isClosed) {
      clearTimeout(this.#retryTimer);
      this.#retryTimer = setTimeout(() => this.get().catch(() => {}), RETRY_AFTER_MS).unref();
    }
    return error;
  }

  #pruneAfter(delayMs: number): NodeJS.Timeout {
    return setTimeout(() => void this.#prune(), Math.min(delayMs, this.#options.retentionMs)).unref();
  }

  async #prune(): Promise<void> {
    const { retentionMs, logger, source } = this.#options;
    const log = await this.getExisting().catch(() => undefined);
    try {
      // Renews this host's attendance. Publishers do not wait for it.
      if (log && source.isShared) await this.#matches.run(() => this.#matchConsumers(log, this.#consumers));
      await log?.prune(Date.now() - retentionMs);
    } catch (error) {
      if (!this.#isClosed && !this.outage) logger.warn(`Old events could not be deleted: ${messageOf(error)}`);
    }
    if (!this.#isClosed) this.#pruneTimer = this.#pruneAfter(LONGEST_PRUNE_INTERVAL_MS);
  }
}
