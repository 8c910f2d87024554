import { setTimeout as sleep } from 'node:timers/promises';
import { type JetStreamClient, type JetStreamManager, jetstream, jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { LogUnavailableError } from '../event-log.ts';
import { connectTo } from './connect.ts';
import { CODES, causeOf, hasCode, unless } from './faults.ts';
import { Names } from './names.ts';

export const ANSWER_MS = 3000;
const PROBE_MS = 2000;
const PROBE_IN_OUTAGE_MS = 250;

export interface LinkListener {
  /** Gets the cause when NATS goes away, and undefined when it is back. */
  onOutage(outage: Error | undefined): void;
  /** NATS answers, but the app's streams are gone. */
  onLoss(): void;
}

/** A connection to one app's streams, which knows whether they can be reached. */
export class Link {
  readonly connection: NatsConnection;
  readonly client: JetStreamClient;
  readonly manager: JetStreamManager;
  readonly names: Names;
  readonly #closing = new AbortController();
  #listener: LinkListener | undefined;
  #outage: LogUnavailableError | undefined;
  #isConnected = true;
  #recovery = Promise.resolve();
  #endOutage = (): void => {};

  static async open(urls: string[], appId: string): Promise<Link> {
    const connection = await connectTo(urls);
    const manager = await jetstreamManager(connection, { timeout: ANSWER_MS, checkAPI: false });
    return new Link(connection, manager, new Names(appId));
  }

  private constructor(connection: NatsConnection, manager: JetStreamManager, names: Names) {
    this.connection = connection;
    this.client = jetstream(connection, { timeout: ANSWER_MS });
    this.manager = manager;
    this.names = names;
  }

  get outage(): Error | undefined {
    return this.#outage;
  }

  /** Resolves when there is no outage, or the link has closed. */
  get recovery(): Promise<void> {
    return this.#recovery;
  }

  monitor(listener: LinkListener): void {
    this.#listener = listener;
    void this.#followStatus();
    void this.#keepProbing();
  }

  /** Refuses at once during an outage. Whatever fails is a `LogUnavailableError`. */
  async ask<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#outage) throw this.#outage;
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof LogUnavailableError) throw cause;
      throw new LogUnavailableError(`NATS failed a request about events (${causeOf(cause)}).`, { cause });
    }
  }

  /** It may be gone already. */
  async deleteMessage(stream: string, seq: number): Promise<void> {
    const isGone = unless(CODES.noMessage, CODES.noSuchSequence, CODES.notDeleted);
    await this.manager.streams.deleteMessage(stream, seq, false).catch(isGone);
  }

  /** The outage lasts until a probe succeeds. */
  markAway(cause: string): void {
    if (this.#outage || !this.#listener) return;
    this.#outage = new LogUnavailableError(`NATS is away (${cause}), so events cannot be stored or read for now.`);
    this.#recovery = new Promise((resolve) => {
      this.#endOutage = resolve;
    });
    this.#listener.onOutage(this.#outage);
  }

  async close(): Promise<void> {
    this.#listener = undefined;
    this.#closing.abort();
    this.#endOutage();
    await this.connection.close();
  }

  async #followStatus(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === 'reconnect') this.#isConnected = true;
      if (type !== 'disconnect') continue;
      this.#isConnected = false;
      this.markAway('the connection was lost');
    }
  }

  async #keepProbing(): Promise<void> {
    const { signal } = this.#closing;
    for (let probedAt = performance.now(); !signal.aborted; ) {
      await sleep(PROBE_IN_OUTAGE_MS, undefined, { signal }).catch(() => {});
      if (signal.aborted || !this.#isConnected) continue;
      if (!this.#outage && performance.now() - probedAt < PROBE_MS) continue;
      await this.#probe();
      probedAt = performance.now();
    }
  }

  async #probe(): Promise<void> {
    try {
      const { config, cluster } = await this.manager.streams.info(this.names.eventStream);
      if (config.num_replicas > 1 && !cluster?.leader) return this.markAway('JetStream has no leader');
    } catch (error) {
      return hasCode(error, CODES.noStream) ? this.#listener?.onLoss() : this.markAway(causeOf(error));
    }
    if (!this.#outage || !this.#isConnected) return;
    this.#outage = undefined;
    this.#endOutage();
    this.#listener?.onOutage(undefined);
  }
}
