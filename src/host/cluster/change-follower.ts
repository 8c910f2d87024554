import { TOKEN_SECONDS } from '../accounts/limits.ts';
import type { HostDb } from '../data/schema.ts';
import { changesAfter, latestSeq } from './changes.ts';

/** Beyond so many changes, reading everything again is cheaper. */
const MAX_CHANGES = 1000;

/** What a host does about a change. Each reads the truth from the database, so doing it twice does no harm. */
export interface Reactions {
  /** Without a DID: those of all users. */
  forgetLogins(did?: string): void;
  /** Also ends the connections that are open under a login. */
  distrustLogins(): void;
  reloadSettings(): Promise<void>;
  /** Gives no promise, because a slow start must not hold up a sign-out. */
  followComponents(): void;
}

/** Keeps what this host remembers in step with what any host has changed. */
export class ChangeFollower {
  readonly #db: HostDb;
  readonly #reactions: Reactions;
  /** Undefined at first and after a failure, when a failover may have taken the database back in time. */
  #position: number | undefined;
  #trustedAt = performance.now();

  constructor(db: HostDb, reactions: Reactions) {
    this.#db = db;
    this.#reactions = reactions;
  }

  /** One call at a time. */
  async poll(): Promise<void> {
    try {
      const latest = await latestSeq(this.#db);
      if (latest !== this.#position) await this.#catchUp(latest);
      this.#position = latest;
      this.#trustedAt = performance.now();
    } catch (error) {
      this.#position = undefined;
      this.#limitTrust();
      throw error;
    }
  }

  async #catchUp(latest: number): Promise<void> {
    const position = this.#position ?? Infinity;
    const changes = latest > position ? await changesAfter(this.#db, position, MAX_CHANGES) : undefined;
    const { forgetLogins, reloadSettings, followComponents } = this.#reactions;
    if (!changes || changes.length === MAX_CHANGES) {
      forgetLogins();
      followComponents();
      return reloadSettings();
    }
    for (const { kind, subject } of changes) if (kind === 'logins') forgetLogins(subject);
    if (changes.some(({ kind }) => kind === 'component' || kind === 'restart')) followComponents();
    if (changes.some(({ kind }) => kind === 'settings')) await reloadSettings();
  }

  /** A host that is cut off serves the logins that it remembers, but for no longer than a token lives. */
  #limitTrust(): void {
    if (performance.now() - this.#trustedAt < TOKEN_SECONDS * 1000) return;
    this.#trustedAt = performance.now();
    this.#reactions.distrustLogins();
  }
}
