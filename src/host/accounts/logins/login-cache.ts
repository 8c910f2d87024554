import { isStoreUnavailable } from '../../../store/unavailable.ts';
import { BoundedMap } from '../../gateway/bounded-map.ts';
import type { FoundLogin, LiveLogin, Logins } from '../../gateway/logins.ts';
import type { Caller } from '../../http/route.ts';
import type { AccountStore } from '../account-store.ts';
import { readLogin, renewLogin, type StoredLogin } from './login-rows.ts';

const MAX_REMEMBERED = 10_000;

interface Watcher {
  caller: Caller;
  onEnd(): void;
}

/** The logins that this host has seen lately, which spares the gateway a query for each request. */
export class LoginCache implements Logins {
  readonly #store: AccountStore;
  /** Null for a login that has ended. None ever comes back. */
  readonly #known = new BoundedMap<string, StoredLogin | null>(MAX_REMEMBERED);
  readonly #reads = new Map<string, Promise<FoundLogin>>();
  readonly #renewals = new Map<string, Promise<FoundLogin>>();
  readonly #watchers = new Set<Watcher>();
  /** Grows with each `forget`, so that a read can tell that it was overtaken. */
  #epoch = 0;

  constructor(store: AccountStore) {
    this.#store = store;
    store.onLoginsOutdated((did) => this.forget(did));
  }

  /** Call it for a user whom another host has changed, or with no DID if news of such changes may have been lost. */
  forget(did?: string): void {
    this.#epoch++;
    for (const [id, login] of this.#known) if (login && (!did || login.caller.did === did)) this.#known.delete(id);
    this.checkWatchers(did);
  }

  find(id: string, tokenExpiresAt = 0): FoundLogin | Promise<FoundLogin> {
    const login = this.#known.get(id);
    if (login === null) return undefined;
    const isLive = login && Date.now() < login.expiresAt;
    if (isLive && tokenExpiresAt <= login.tokenExpiresAt) return login;
    // Another host may have renewed one that seems to have expired, and has renewed one that has a later token.
    return shared(this.#reads, id, () => this.#read(id)).catch((error: unknown) => {
      if (isLive && isStoreUnavailable(error) && this.isCurrent(login)) return login;
      throw error;
    });
  }

  renew(id: string): Promise<FoundLogin> {
    return shared(this.#renewals, id, async () => {
      await renewLogin(this.#store.db, this.#store.keys, id);
      return this.#read(id);
    });
  }

  isCurrent(login: LiveLogin): boolean {
    return this.#known.get(login.caller.loginId) === login;
  }

  watch(caller: Caller, onEnd: () => void): () => void {
    const watcher = { caller, onEnd };
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Forgets every login and ends every watch, for a host that can no longer tell which are good. */
  distrust(): void {
    const watchers = [...this.#watchers];
    this.#watchers.clear();
    this.forget();
    for (const { onEnd } of watchers) onEnd();
  }

  checkWatchers(did?: string): void {
    for (const watcher of this.#watchers) if (!did || watcher.caller.did === did) void this.#check(watcher);
  }

  /** A login that cannot be read counts as ended, unless the store is only away: the next check tries again. */
  async #check(watcher: Watcher): Promise<void> {
    const { caller } = watcher;
    const login = await Promise.resolve(this.find(caller.loginId)).catch((error: unknown) =>
      isStoreUnavailable(error) ? { caller } : undefined,
    );
    if (login?.caller.role !== caller.role && this.#watchers.delete(watcher)) watcher.onEnd();
  }

  async #read(id: string): Promise<FoundLogin> {
    for (;;) {
      const epoch = this.#epoch;
      const login = await readLogin(this.#store.db, this.#store.keys, id);
      if (login && epoch !== this.#epoch) continue;
      this.#known.set(id, login ?? null);
      return login;
    }
  }
}

function shared<Result>(
  running: Map<string, Promise<Result>>,
  id: string,
  start: () => Promise<Result>,
): Promise<Result> {
  const result = running.get(id) ?? start().finally(() => running.delete(id));
  running.set(id, result);
  return result;
}
