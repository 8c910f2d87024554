import { setTimeout as sleep } from 'node:timers/promises';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import type { Accounts } from '../accounts/accounts.ts';
import type { ClusterInfo, Outage } from '../console/api-types.ts';
import type { EventBus } from '../events/event-bus.ts';
import { messageOf } from '../host-error.ts';
import type { Roster } from '../supervisor/roster.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { within } from '../supervisor/within.ts';
import { VERSION } from '../version.ts';
import { ChangeFollower } from './change-follower.ts';
import type { ChangeRow } from './changes.ts';
import { ComponentOrders } from './component-orders.ts';
import { FolderMark } from './folder-mark.ts';
import { type OwnReport, RollCall } from './roll-call.ts';

const POLL_MS = 250;
const BEAT_MS = 2000;
/** A database that hangs must not keep a host from stopping. */
const LEAVE_MS = 2000;

export interface MembershipOptions {
  name: string;
  roster: Roster;
  supervisor: Supervisor;
  accounts: Accounts;
  events: EventBus;
  /** The changes to components that were noted before the app was resolved. */
  earlierOrders: ChangeRow[];
}

export function joinCluster(options: MembershipOptions): Membership {
  return new Membership(options);
}

/** A host as one of several: it follows what the others change, and tells them that it is alive. */
export class Membership {
  readonly commands: ComponentOrders;
  readonly #options: MembershipOptions;
  readonly #follower: ChangeFollower;
  readonly #rollCall: RollCall;
  readonly #mark: FolderMark;
  readonly #leaving = new AbortController();
  readonly #loops: Promise<void>[];
  #isDraining = false;

  constructor(options: MembershipOptions) {
    const { roster, supervisor, accounts, earlierOrders } = options;
    const { data } = roster;
    this.#options = options;
    this.#mark = new FolderMark(data.folder.appData);
    this.#rollCall = new RollCall(data.db, roster.logs);
    this.commands = new ComponentOrders(roster, supervisor, earlierOrders);
    this.#follower = new ChangeFollower(data.db, {
      forgetLogins: (did) => accounts.logins.forget(did),
      distrustLogins: () => accounts.logins.distrust(),
      followComponents: () => this.commands.follow(),
      async reloadSettings(): Promise<void> {
        if (await roster.settings.reload()) roster.publish();
      },
    });
    this.#loops = [
      this.#repeat('follow the changes of other hosts', POLL_MS, () => this.#poll()),
      this.#repeat('report to the other hosts', BEAT_MS, () => this.#beat()),
    ];
  }

  get outages(): Outage[] {
    const outages: Outage[] = [];
    if (this.#options.roster.data.outage) outages.push('postgres');
    if (this.#options.events.outage) outages.push('nats');
    return outages;
  }

  get report(): ClusterInfo {
    return { host: this.#options.name, outages: this.outages, hosts: this.#rollCall.hosts };
  }

  drain(): void {
    this.#isDraining = true;
  }

  async leave(): Promise<void> {
    this.#leaving.abort();
    const left = Promise.all(this.#loops).then(() => this.#rollCall.leave());
    // A row that stays is shown as gone, and pruned by the others.
    await within(LEAVE_MS, left).catch(() => {});
  }

  async #poll(): Promise<void> {
    await this.#follower.poll();
    if (this.commands.isBehind) this.commands.follow();
  }

  async #beat(): Promise<void> {
    const { name, roster, accounts } = this.#options;
    // For the events of a host that died between its commit and their sending.
    accounts.store.outbox.wake();
    const mark = await this.#mark.read();
    await this.#rollCall.beat({
      ...this.#health(),
      name,
      version: VERSION,
      app_version: roster.app.manifest.version,
      app_url: roster.state.env.appUrl,
      folder_mark: mark,
    });
  }

  #health(): Pick<OwnReport, 'state' | 'down'> {
    if (this.#isDraining) return { state: 'draining', down: '[]' };
    const down = this.#options.roster.members.filter(({ shouldRun, status }) => shouldRun && status !== 'running');
    const trouble = down.some(({ lastFailure }) => lastFailure) ? 'unhealthy' : 'starting';
    return {
      state: down.length > 0 ? trouble : 'healthy',
      down: JSON.stringify(down.map(({ component }) => component.name)),
    };
  }

  async #repeat(purpose: string, everyMs: number, job: () => Promise<void>): Promise<void> {
    const { signal } = this.#leaving;
    let hasWarned = false;
    while (!signal.aborted) {
      try {
        await job();
        hasWarned = false;
      } catch (error) {
        // An outage is logged where it is found.
        if (!hasWarned && !isStoreUnavailable(error)) {
          this.#options.roster.logs.warn(`Cannot ${purpose}, and keeps trying: ${messageOf(error)}`);
          hasWarned = true;
        }
      }
      await sleep(everyMs, undefined, { signal }).catch(() => {});
    }
  }
}
