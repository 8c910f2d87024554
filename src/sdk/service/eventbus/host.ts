import { type EventLimits, readEventLimits } from '../../../protocol/event-limits.ts';
import { COMPONENT_HEADER } from '../../../protocol/event-wire.ts';

export interface HostAddress {
  port: number;
  headers: Record<string, string>;
}

let limits: EventLimits | undefined;

/** Undefined in a process that no host has started. */
export function findHost(): HostAddress | undefined {
  const { ABT_NODE_SERVICE_PORT: port, BLOCKLET_COMPONENT_DID: did, BLOCKLET_COMPONENT_API_KEY: apiKey } = process.env;
  if (!port || !did || !apiKey) return undefined;
  return { port: Number(port), headers: { [COMPONENT_HEADER]: did, authorization: `Bearer ${apiKey}` } };
}

/** Read once: looking up variables would cost more than the rest of a publish. */
export function eventLimits(): EventLimits {
  limits ??= readEventLimits();
  return limits;
}
