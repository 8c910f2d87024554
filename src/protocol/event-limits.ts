// The host reads these from its own variables, and passes on those that the SDK applies.
import { readLimit } from './limit.ts';

const DAY_MS = 86_400_000;

export interface EventLimits {
  /** Of one event, as JSON. */
  maxBytes: number;
  retentionMs: number;
  /** In a cluster, how long a repeated id is recognised. */
  duplicateWindowMs: number;
  /** Deliveries of a failing event in all, before it becomes a dead letter. */
  attempts: number;
  /** The wait before the first retry. It doubles with each further one. */
  retryMs: number;
  /** Events that one subscriber may have unacknowledged. */
  window: number;
  handlerTimeoutMs: number;
  /** How long a publisher waits for a host that does not answer. */
  publishTimeoutMs: number;
  /** What one process may have published that the host has not yet stored. */
  queueBytes: number;
}

const VARIABLES = {
  maxBytes: ['BLOCKYARD_EVENT_MAX_BYTES', 256 * 1024],
  retentionMs: ['BLOCKYARD_EVENT_RETENTION_MS', 7 * DAY_MS],
  duplicateWindowMs: ['BLOCKYARD_EVENT_DUPLICATE_WINDOW_MS', 600_000],
  attempts: ['BLOCKYARD_EVENT_ATTEMPTS', 8],
  retryMs: ['BLOCKYARD_EVENT_RETRY_MS', 1000],
  window: ['BLOCKYARD_EVENT_WINDOW', 256],
  handlerTimeoutMs: ['BLOCKYARD_EVENT_HANDLER_TIMEOUT_MS', 60_000],
  publishTimeoutMs: ['BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS', 10_000],
  queueBytes: ['BLOCKYARD_EVENT_QUEUE_BYTES', 64 * 1024 * 1024],
} as const satisfies Record<keyof EventLimits, [string, number]>;

const APPLIED_BY_SDK = ['maxBytes', 'handlerTimeoutMs', 'publishTimeoutMs', 'queueBytes'] as const;
/** Node treats a longer delay as one millisecond. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Throws a `LimitError` for a variable that is set to anything but a positive whole number. */
export function readEventLimits(): EventLimits {
  const limits = {} as EventLimits;
  for (const [key, [name, fallback]] of Object.entries(VARIABLES)) {
    const { value } = readLimit(name, fallback);
    limits[key as keyof EventLimits] = key.endsWith('TimeoutMs') ? Math.min(value, LONGEST_TIMER_MS) : value;
  }
  return limits;
}

export function sdkLimitVariables(limits: EventLimits): Record<string, string> {
  return Object.fromEntries(APPLIED_BY_SDK.map((key) => [VARIABLES[key][0], String(limits[key])]));
}
