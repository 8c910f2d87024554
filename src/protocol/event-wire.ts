// How Blockyard's SDK and the host exchange events, on the service port.
import type { BusEvent } from './event.ts';
import { SERVICE_PATH } from './service.ts';

/** A POST of `{events}` stores all of them or none. A WebSocket on the same path subscribes. */
export const EVENTS_PATH = `${SERVICE_PATH}/api/events/v1`;
/** The code of a 503 when the log has been away for longer than a publisher waits, so that waiting is of little use. */
export const LASTING_OUTAGE = 'lasting_outage';

/** Goes with `Authorization: Bearer <the component's API key>`. */
export const COMPONENT_HEADER = 'x-component-did';
/** The subscriber's BLOCKLET_START_AT, by which the host tells a replaced process from its successor. */
export const STARTED_HEADER = 'x-started-at';

/** The close code of a subscriber that has answered for every event that it began to handle. */
export const ORDERLY_CLOSE = 1000;
export const MAX_ERROR_LENGTH = 2000;

/** `leave` asks the subscriber to finish the event in hand and close, because its process is about to be stopped. */
export type HostFrame = { events: [seq: number, event: BusEvent][] } | { leave: true };

/** Without `error`, an acknowledgement. */
export interface SubscriberFrame {
  seq: number;
  error?: string;
}
