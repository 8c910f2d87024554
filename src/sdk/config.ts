import { env } from './env.ts';
import { logger, setLogger } from './logger.ts';
import type { Component } from './state/app-files.ts';
import { currentComponents } from './state/components.ts';
import { Events, events } from './state/events.ts';
import { liveView } from './state/live-view.ts';

export type { Env } from './env.ts';
export type { Logger } from './logger.ts';
export type { ConfigEvents, EnvUpdate } from './state/events.ts';
export type { Component, Component as TComponent };
export { Events, env, events, logger, setLogger };

/** The app's components, as they are at the moment of reading. */
export const components: Component[] = liveView([], currentComponents);

/** A copy of the current list, which the caller may keep or change. */
export function getComponents(): Component[] {
  return structuredClone(currentComponents());
}

export default { env, components, getComponents, events, Events, logger, setLogger };
