import type { Component, Mode } from '../../manifest/app.ts';
import type { HostData } from '../data/host-data.ts';
import type { AppLogs } from '../logs/app-logs.ts';

export interface SupervisorLimits {
  /** How long a process gets to finish its requests when it is stopped, and again to exit after SIGTERM. */
  stopTimeoutMs: number;
  /** How long a replaced process gets to finish its requests. */
  drainTimeoutMs: number;
  /** Crashes in a row after which a component is left down. */
  maxRestarts: number;
}

/** What running one component needs from the rest of the host. */
export interface ComponentContext {
  data: HostData;
  logs: AppLogs;
  mode: Mode;
  limits: SupervisorLimits;
  /** All of a component's variables but its ports. `overrides` replace settings. */
  variablesOf(component: Component, overrides?: Record<string, string>): Record<string, string>;
  /** Throws if a required setting is missing. */
  checkSettings(component: Component): void;
  /** Tells the registry, the gateway and the service port that a status has changed. */
  publish(): void;
  /** Resolves when the gateway has finished with a port. */
  release(port: number): Promise<void>;
  /** Resolves when, besides, the other components have learnt of the port that replaces it. */
  handOver(port: number): Promise<void>;
}
