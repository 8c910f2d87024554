// Turns the difference between two states of the app into events.
import { EventEmitter } from 'node:events';
import { ComponentStatus } from '../../protocol/registry.ts';
import { logger } from '../logger.ts';
import type { AppState, Component } from './app-files.ts';
import { appState, onAppStateChange } from './app-state.ts';
import { changedFields } from './changes.ts';
import { hostEnvOf } from './host-env.ts';

export const Events = {
  componentAdded: 'componentAdded',
  componentUpdated: 'componentUpdated',
  componentStarted: 'componentStarted',
  componentStopped: 'componentStopped',
  componentRemoved: 'componentRemoved',
  envUpdate: 'envUpdate',
} as const;

/** The fields of `env` and of its preferences that changed. One that was removed is undefined. */
export interface EnvUpdate {
  [name: string]: unknown;
  preferences: Record<string, unknown>;
}

type ComponentEvent = Exclude<keyof typeof Events, 'envUpdate'>;
export type ConfigEvents = Record<ComponentEvent, [components: Component[]]> & { envUpdate: [update: EnvUpdate] };

// What every start and stop changes.
const PROCESS_FIELDS = new Set(['status', 'port', 'webEndpoint', 'startedAt']);

export const events: EventEmitter<ConfigEvents> = new EventEmitter<ConfigEvents>();

(events as EventEmitter).on('newListener', () => appState());

onAppStateChange((before, after) => {
  announceComponents(before.components ?? [], after.components ?? []);
  announceEnv(before, after);
});

function announceComponents(before: Component[], after: Component[]): void {
  const previous = new Map(before.map((component) => [component.did, component]));
  const where = (test: (now: Component, old?: Component) => boolean): Component[] =>
    after.filter((now) => test(now, previous.get(now.did)));
  const changes: Record<ComponentEvent, Component[]> = {
    componentAdded: where((_, old) => !old),
    componentUpdated: where((now, old) => old !== undefined && isUpdated(now, old)),
    componentStarted: where((now, old) => isRunning(now) && (!isRunning(old) || now.startedAt !== old?.startedAt)),
    componentStopped: where((now, old) => isRunning(old) && !isRunning(now)),
    componentRemoved: before.filter(({ did }) => !after.some((now) => now.did === did)),
  };
  for (const [name, components] of Object.entries(changes)) {
    if (components.length > 0) announce(name, components);
  }
}

function isUpdated(now: Component, old: Component): boolean {
  const changed = Object.keys(changedFields<unknown>({ ...old }, { ...now }));
  return changed.some((field) => (isRunning(now) ? field !== 'status' : !PROCESS_FIELDS.has(field)));
}

function isRunning(component: Component | undefined): boolean {
  return component?.status === ComponentStatus.running;
}

function announceEnv(before: AppState, after: AppState): void {
  const [old, now] = [hostEnvOf(before), hostEnvOf(after)];
  const fields = changedFields(old.fields, now.fields);
  const preferences = changedFields(old.preferences, now.preferences);
  if (Object.keys({ ...fields, ...preferences }).length > 0) announce(Events.envUpdate, { ...fields, preferences });
}

/** A change is often noticed in the middle of a call, so each listener runs later and on its own. */
function announce(name: string, payload: unknown): void {
  for (const listener of (events as EventEmitter).rawListeners(name)) {
    Promise.resolve(structuredClone(payload))
      .then((copy) => listener.call(events, copy))
      .catch((error: unknown) => logger.error(`A listener for ${name} failed.`, error));
  }
}
