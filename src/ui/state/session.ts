import { SERVICE_PATH } from '../../protocol/service.ts';
import { csrfFetch } from './csrf-fetch.ts';
import { useUiOptions } from './provider.tsx';
import { createStore } from './store.ts';

export interface SessionUser {
  did: string;
  fullName: string;
  role: string;
  email?: string;
  avatar?: string;
  locale?: string;
}

/** `error` means that the host could not be asked, so that nothing is known. */
export type SessionStatus = 'loading' | 'signed-in' | 'signed-out' | 'error';

export interface Session {
  user: SessionUser | null;
  status: SessionStatus;
  /** Goes to the sign-in page, and from there to `redirect` or back here. */
  login(redirect?: string): void;
  /** Rejects if the login could not be ended. */
  logout(): Promise<void>;
  /** Asks the host again. */
  refresh(): Promise<void>;
}

const TIMEOUT_MS = 15_000;

const store = createStore<Pick<Session, 'user' | 'status'>>({ user: null, status: 'loading' }, () => {
  void refresh();
  // The login may have changed in another tab, or while this page was in the back-forward cache.
  document.addEventListener('visibilitychange', () => document.hidden || refresh());
  addEventListener('online', refresh);
});

/** Counts questions, so that a late answer does not undo a newer one. */
let latest = 0;

/** The signed-in user. The host is asked once for the whole page. */
export function useSession(): Session {
  const { user, status } = store.useValue();
  const { user: given } = useUiOptions();
  const isUnknown = status === 'loading' || status === 'error';
  return { user: isUnknown ? (given ?? null) : user, status, login, logout, refresh };
}

export function loginUrl(redirect: string): string {
  return `${SERVICE_PATH}/login?redirect=${encodeURIComponent(redirect)}`;
}

function login(redirect?: string): void {
  // As an event handler, it is given the event.
  location.assign(loginUrl(typeof redirect === 'string' ? redirect : location.href.slice(location.origin.length)));
}

async function refresh(): Promise<void> {
  const question = ++latest;
  try {
    // With `optional`, a visitor gets no 401, which a browser would log as an error.
    const reply = await fetch(`${SERVICE_PATH}/api/did/session?optional=1`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (!reply.ok && reply.status !== 401) throw new Error(`The host answered ${reply.status}`);
    const { user = null }: { user?: SessionUser | null } = reply.ok ? await reply.json() : {};
    if (question === latest) setUser(user);
  } catch {
    if (question === latest && store.get().status === 'loading') store.set({ user: null, status: 'error' });
  }
}

async function logout(): Promise<void> {
  const reply = await csrfFetch(`${SERVICE_PATH}/api/account/sign-out`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{}',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  // A login that has already ended is as good.
  if (!reply.ok && reply.status !== 401) throw new Error(`Signing out failed: the host answered ${reply.status}.`);
  latest++;
  setUser(null);
}

function setUser(user: SessionUser | null): void {
  const next = { user, status: user ? 'signed-in' : 'signed-out' } as const;
  if (JSON.stringify(next) !== JSON.stringify(store.get())) store.set(next);
}
