import type { AppKeys, StateObserver } from './app-state.ts';
import type { EventBus } from './events/event-bus.ts';
import type { Logger } from './logger.ts';

/** The loopback port on which components reach the host. */
export interface ServicePort extends StateObserver {
  port: number;
  /** Variables that components need in order to use this port, beyond those that the host sets. */
  variables(): Promise<Record<string, string>>;
  close(): Promise<void>;
}

export type OpenServicePort = (options: { keys: AppKeys; events: EventBus; logger: Logger }) => Promise<ServicePort>;
