import type { SupervisorLimits } from './supervisor/context.ts';

export const DEFAULT_LIMITS: SupervisorLimits = { stopTimeoutMs: 10_000, drainTimeoutMs: 30_000, maxRestarts: 5 };

export const DEFAULT_LOG_BYTES = 10 * 1024 * 1024;
