import type { AppState, StateObserver } from '../../host/app-state.ts';
import type { Logger } from '../../host/logger.ts';
import { type Change, changesBetween, isRunning, keyOf } from './changes.ts';
import { Feed, type Subscriber } from './feed.ts';
import { planRound, type Recipient } from './round.ts';

const MAX_HISTORY = 10_000;
/** Two rounds take under 7 s; beyond that, a process is stuck. */
const RELEASE_TIMEOUT_MS = 15_000;

/** Turns the states of the app into pushes for the components that run the published SDK. */
export class Lifecycle implements StateObserver {
  readonly #logger: Logger;
  readonly #feeds = new Map<Feed, Recipient>();
  /** When each thing last changed, oldest first. */
  readonly #history = new Map<string, { change: Change; time: number }>();
  /** The DID behind each port, as of the state before this one. */
  #portOwners = new Map<number, string>();
  #state: AppState | undefined;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  get state(): AppState | undefined {
    return this.#state;
  }

  update(state: AppState): void {
    const before = this.#state ?? state;
    this.#state = state;
    this.#portOwners = new Map(before.entries.map(({ port, did }) => [port, did]));
    const changes = changesBetween(before, state);
    for (const change of changes) this.#remember(change);
    for (const feed of this.#feeds.keys()) feed.add(changes);
  }

  /**
   * @param readAt When the process read the registry, or any earlier time. It is told of all changes since.
   * @returns A function that ends the subscription.
   */
  subscribe(recipient: Recipient, readAt: number, subscriber: Subscriber): () => void {
    // There is no change to plan for before there is a state.
    const feed = new Feed(subscriber, (changes) => planRound(changes, this.#state as AppState, recipient));
    this.#feeds.set(feed, recipient);
    feed.add([...this.#history.values()].filter(({ time }) => time >= readAt).map(({ change }) => change));
    return () => {
      feed.close();
      this.#feeds.delete(feed);
    };
  }

  async release(port: number): Promise<void> {
    if (this.#hasNoSuccessor(port)) return;
    const behind = new Set<Feed>();
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((resolve) => {
      timer = setTimeout(resolve, RELEASE_TIMEOUT_MS);
    });
    await Promise.race([this.#catchUp(behind), timeout]);
    clearTimeout(timer);
    for (const feed of behind) {
      const name = this.#state?.entries.find(({ did }) => did === this.#feeds.get(feed)?.did)?.name ?? 'A component';
      this.#logger.warn(`${name} is too busy to learn that port ${port} is closing, so some of its calls may fail.`);
    }
  }

  /** After a stop or a removal there is no port to move to, so waiting would save no call. */
  #hasNoSuccessor(port: number): boolean {
    const owner = this.#portOwners.get(port);
    return owner !== undefined && !this.#state?.entries.some((entry) => entry.did === owner && isRunning(entry));
  }

  /** Also waits for processes that join in the meantime, since they may have read the old port too. */
  async #catchUp(behind: Set<Feed>): Promise<void> {
    const seen = new Set<Feed>();
    for (let fresh = [...this.#feeds.keys()]; fresh.length > 0; ) {
      await Promise.all(
        fresh.map(async (feed) => {
          seen.add(feed);
          behind.add(feed);
          await feed.applied();
          behind.delete(feed);
        }),
      );
      fresh = [...this.#feeds.keys()].filter((feed) => !seen.has(feed));
    }
  }

  #remember(change: Change): void {
    const key = keyOf(change);
    this.#history.delete(key);
    this.#history.set(key, { change, time: Date.now() });
    const [oldest = key] = this.#history.keys();
    if (this.#history.size > MAX_HISTORY) this.#history.delete(oldest);
  }
}
