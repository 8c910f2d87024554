// What makes an event fit to publish. The SDK checks first, so that a mistake fails at once, and the host checks again.
import { type BusEvent, createEvent, type EventInput } from './event.ts';

const MAX_NAME_LENGTH = 256;
const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/;

/** Why an event was not published. */
export class EventError extends Error {
  override readonly name = 'EventError';
  /** `invalid_event`, `event_too_large`, `undeclared_event`, `queue_full`, `no_host`, `unavailable`, or the host's own. */
  readonly code: string;

  constructor(message: string, code: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export interface EncodedEvent {
  event: BusEvent;
  json: string;
}

/** Completes an event and writes it as JSON, or throws an `EventError`. */
export function encodeEvent(type: unknown, source: string, input: unknown, maxBytes: number): EncodedEvent {
  if (typeof type !== 'string' || !type || type.length > MAX_NAME_LENGTH) {
    throw invalid('The type of an event must be a name from "events" in blocklet.yml, such as "post.published".');
  }
  if (type.startsWith('blocklet.')) {
    throw new EventError(`${type} cannot be published: "blocklet." is kept for system events.`, 'undeclared_event');
  }
  const event = createEvent(type, source, checkedInput(input ?? {}));
  const json = stringify(event);
  // A character takes at most three bytes, so most events need no count.
  if (json.length * 3 > maxBytes && Buffer.byteLength(json) > maxBytes) {
    const message = `The ${type} event has ${Buffer.byteLength(json)} bytes, over the limit of ${maxBytes}. Send a reference to the data, or raise BLOCKYARD_EVENT_MAX_BYTES.`;
    throw new EventError(message, 'event_too_large');
  }
  return { event, json };
}

function checkedInput(input: unknown): EventInput {
  if (!isRecord(input)) throw invalid('An event must be an object, such as { data: { object: { title: "Hello" } } }.');
  const { data, ...rest } = input;
  if (data != null && (!isRecord(data) || Symbol.iterator in data || 'toJSON' in data)) {
    throw invalid('The "data" of an event must be a plain object. Put any other value in data.object.');
  }
  // Leaving the payload outside `data` is an easy slip, and the event would arrive empty.
  const stray = data == null && Object.keys(rest).find((field) => !FIELDS.has(field));
  if (stray) throw invalid(`An event has no field "${stray}". Put what it carries in { data: { object: … } }.`);
  return {
    id: textField(input, 'id'),
    time: timeOf(input.time),
    object_type: textField(input, 'object_type'),
    object_id: textField(input, 'object_id'),
    data: data ?? undefined,
  };
}

const FIELDS = new Set(['id', 'time', 'type', 'source', 'spec_version', 'object_type', 'object_id']);

function textField(input: Record<string, unknown>, field: string): string | undefined {
  const value = input[field] ?? undefined;
  if (value === undefined || (typeof value === 'string' && value.length <= MAX_NAME_LENGTH)) return value;
  throw invalid(`The "${field}" of an event must be a string of at most ${MAX_NAME_LENGTH} characters.`);
}

function timeOf(time: unknown): string | undefined {
  const text = time instanceof Date ? String(time.toJSON()) : time;
  if (text == null || text === '') return undefined;
  if (typeof text === 'string' && ISO_TIME.test(text) && !Number.isNaN(Date.parse(text))) return text;
  throw invalid('The "time" of an event must be in ISO 8601, such as 2025-01-31T09:30:00Z.');
}

function stringify(event: BusEvent): string {
  try {
    return JSON.stringify(event);
  } catch (cause) {
    const message = `The data of the ${event.type} event cannot be written as JSON: ${(cause as Error).message}`;
    throw new EventError(message, 'invalid_event', { cause });
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function invalid(message: string): EventError {
  return new EventError(message, 'invalid_event');
}
