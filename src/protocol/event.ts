import { randomUUID } from 'node:crypto';

export interface EventData<Subject = unknown> {
  type: string;
  object: Subject;
  [field: string]: unknown;
}

export interface BusEvent<Subject = unknown> {
  /** Unique for its source. */
  id: string;
  /** ISO 8601. */
  time: string;
  type: string;
  /** The DID of the component that published it, or of the app for a system event. */
  source: string;
  spec_version: '1.0.0';
  object_type: string;
  object_id: string;
  data: EventData<Subject>;
}

export interface EventInput<Subject = unknown> {
  /** A source's second event with the same id is dropped. Default: a new UUID. */
  id?: string;
  /** Default: now. */
  time?: string;
  /** What kind of thing the event is about, and which one. Both are also read from `data`. */
  object_type?: string;
  object_id?: string;
  data?: Partial<EventData<Subject>>;
}

/** What the host publishes, with the descriptions that discovery gives. */
export const SYSTEM_EVENTS = {
  'blocklet.user.added': 'A user has joined the app. The object is the user.',
  'blocklet.user.updated': 'A user has signed in, or their ways of signing in have changed. The object is the user.',
  'blocklet.user.removed': 'A user has been removed. The object holds their DID.',
  'blocklet.user.profile.updated': 'A user has changed their profile. The object is the user.',
  'blocklet.user.permission.updated': "A user's role has changed. The object is the user.",
} as const;

export type SystemEventType = keyof typeof SYSTEM_EVENTS;

export function createEvent(type: string, source: string, input: EventInput): BusEvent {
  return {
    id: input.id || newEventId(),
    time: input.time || new Date().toISOString(),
    type,
    source,
    spec_version: '1.0.0',
    object_type: input.object_type ?? textOrEmpty(input.data?.object_type),
    object_id: input.object_id ?? textOrEmpty(input.data?.object_id),
    data: { type: 'application/json', object: {}, ...input.data },
  };
}

/**
 * A UUID of version 7: the time, then 74 random bits. Such ids sit side by side in the log's index, so a commit
 * writes one page of it, and not one for each event.
 */
function newEventId(): string {
  const time = Date.now().toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

function textOrEmpty(value: unknown): string {
  return typeof value === 'string' ? value : '';
}
