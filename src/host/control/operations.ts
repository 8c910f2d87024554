import type { UserOperations } from '../accounts/users/user-operations.ts';
import type { Membership } from '../cluster/membership.ts';
import type { Setting } from '../console/api-types.ts';
import type { EventBus } from '../events/event-bus.ts';
import { eventOperations } from '../events/operations.ts';
import type { EventOperations } from '../events/reports.ts';
import type { AddRequest } from '../supervisor/composition.ts';
import type { Roster } from '../supervisor/roster.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { changeSetting, listSettings } from './configuration.ts';
import { reportStatus, type StatusReport } from './status.ts';

/** What can be done to an app's settings, whether or not a host runs. */
export interface SettingOperations {
  listSettings(input: { component?: string; reveal?: boolean }): Promise<Setting[]>;
  changeSetting(input: { component: string; name: string; value?: string }): Promise<void>;
}

/** What the owner can ask of a running host. Each takes one JSON object and resolves when it is done. */
export interface Operations extends SettingOperations, EventOperations, UserOperations {
  status(input: object): Promise<StatusReport>;
  add(input: AddRequest): Promise<string>;
  remove(input: { name: string }): Promise<void>;
  start(input: { name: string }): Promise<void>;
  stop(input: { name: string }): Promise<void>;
  restart(input: { name: string }): Promise<void>;
}

export function settingOperations(roster: Roster): SettingOperations {
  return {
    listSettings: async ({ component, reveal }) => listSettings(roster, component, reveal),
    changeSetting: ({ component, name, value }) => changeSetting(roster, component, name, value),
  };
}

export function hostOperations(
  roster: Roster,
  supervisor: Supervisor,
  events: EventBus,
  users: UserOperations,
  membership?: Membership,
): Operations {
  const commands = membership?.commands ?? supervisor;
  return {
    ...users,
    ...settingOperations(roster),
    ...eventOperations(events, () => roster.state),
    status: async () => ({ ...reportStatus(roster), cluster: membership?.report }),
    add: (request) => commands.add(request),
    remove: ({ name }) => commands.remove(name),
    start: ({ name }) => commands.start(name),
    stop: ({ name }) => commands.stop(name),
    restart: ({ name }) => commands.restart(name),
  };
}
