// Accounts and a gateway in the test's own process, where the clock can be moved and the store read.
import { onTestFinished, vi } from 'vitest';
import { openAccounts } from '../../src/host/accounts/accounts.ts';
import { userOperations } from '../../src/host/accounts/users/user-operations.ts';
import type { ComponentState } from '../../src/host/app-state.ts';
import { type HostTables, hostMigrations } from '../../src/host/data/schema.ts';
import type { Route } from '../../src/host/http/route.ts';
import type { Manifest } from '../../src/manifest/manifest.ts';
import type { BusEvent } from '../../src/protocol/event.ts';
import { migrate } from '../../src/store/migrate.ts';
import { join, Visitor } from './accounts.ts';
import { appState, component, echoMock, keys, startGateway } from './gateway.ts';
import { newStore, openStore } from './stores.ts';

interface Options {
  /** Default: one at `/b` that answers with what it was sent. */
  components?: ComponentState[];
  manifest?: Partial<Manifest>;
  routes?: Route[];
  trustProxy?: boolean;
  /** That of another, for two hosts on one store. */
  location?: string;
}

export async function startAccounts({
  components,
  manifest,
  routes = [],
  trustProxy = false,
  ...options
}: Options = {}) {
  const location = options.location ?? (await newStore());
  const db = await openStore<HostTables>(location);
  await migrate(db, 'host', hostMigrations);
  const events: BusEvent[] = [];
  const accounts = openAccounts({ db, keys }, console, async (batch) => void events.push(...batch));
  onTestFinished(() => accounts.close());

  const { logins } = accounts;
  const gateway = await startGateway(undefined, { routes: [...accounts.routes, ...routes], logins, trustProxy });
  gateway.update(appState(components ?? [component('b', '/b', { port: (await echoMock()).port })], manifest));
  const url = `http://localhost:${gateway.port}`;
  const setupLink = (await accounts.serveAt(url))?.url;
  const users = userOperations(accounts.store, 'command');
  return {
    ...{ ...accounts, url, location, db, gateway, events, users, setupLink },
    visitor: () => new Visitor(url),
    /** A new user with this role, signed in. */
    add: async (role = 'member', details = {}) => join(url, (await users.inviteUser({ role })).url, details),
  };
}

/** Moves the clock ahead for the rest of the test. */
export function passMinutes(minutes: number) {
  const now = Date.now() + minutes * 60_000;
  vi.useFakeTimers({ toFake: ['Date'], now, shouldAdvanceTime: true });
  vi.setSystemTime(now);
  onTestFinished(() => void vi.useRealTimers());
}
