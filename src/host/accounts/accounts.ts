import type { BusEvent } from '../../protocol/event.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import type { HostData } from '../data/host-data.ts';
import { messageOf } from '../host-error.ts';
import type { Route } from '../http/route.ts';
import type { Logger } from '../logger.ts';
import { AccountStore } from './account-store.ts';
import { sweepExpired } from './expiring-rows.ts';
import { type IssuedLink, issueSetupLink, saveLinkOrigin } from './links.ts';
import { LoginCache } from './logins/login-cache.ts';
import { linkOrigin } from './origins.ts';
import { PAGE_ROUTES } from './pages/routes.ts';
import { credentialRoutes } from './routes/credentials.ts';
import { joinRoutes } from './routes/join.ts';
import { profileRoutes } from './routes/profile.ts';
import { sessionRoutes } from './routes/session.ts';
import { signInRoutes } from './routes/sign-in.ts';
import { avatarRoute } from './users/avatar.ts';
import { hasOwner } from './users/user-rows.ts';

const SWEEP_INTERVAL_MS = 60_000;

/** The app's users and their logins, on a running host. */
export interface Accounts {
  store: AccountStore;
  logins: LoginCache;
  routes: Route[];
  /** Points links at this URL. Gives the one that creates the owner, for as long as there is none. */
  serveAt(appUrl: string): Promise<IssuedLink | undefined>;
  close(): Promise<void>;
}

/** @param publish Takes the system events, and resolves when they are durable. */
export function openAccounts(
  data: Pick<HostData, 'db' | 'keys'> & Partial<Pick<HostData, 'onOutage'>>,
  logger: Logger,
  publish: (events: BusEvent[]) => Promise<void>,
): Accounts {
  const store = new AccountStore(data);
  const logins = new LoginCache(store);
  // An outage of the store is logged once, and not by all that it holds up.
  const warn = (what: string, error: unknown): void => {
    if (!isStoreUnavailable(error)) logger.warn(`${what}: ${messageOf(error)}`);
  };
  store.outbox.relay({
    send: publish,
    onError: (error) => warn('Events about users are kept until the bus takes them', error),
  });
  const catchUp = (): void => {
    logins.checkWatchers();
    // For the events that a command, or a host that has died, left behind.
    store.outbox.wake();
  };
  data.onOutage?.((outage) => outage || catchUp());
  const sweeper = setInterval(() => {
    catchUp();
    sweepExpired(data.db).catch((error) => warn('Cannot clear expired logins and links', error));
  }, SWEEP_INTERVAL_MS).unref();

  return {
    store,
    logins,
    routes: [
      ...signInRoutes(store),
      ...joinRoutes(store),
      ...profileRoutes(store),
      ...credentialRoutes(store),
      ...sessionRoutes(store, logins),
      avatarRoute,
      ...PAGE_ROUTES,
    ],
    serveAt: (appUrl) =>
      store.change(async ({ trx }) => {
        await sweepExpired(trx);
        await saveLinkOrigin(trx, linkOrigin(appUrl));
        return (await hasOwner(trx)) ? undefined : issueSetupLink(trx, data.keys);
      }),
    async close(): Promise<void> {
      clearInterval(sweeper);
      await store.outbox.close();
    },
  };
}
