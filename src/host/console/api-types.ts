// The JSON API of the owner's console. This file imports nothing, so browser code can use it too.
// Every route needs the login of an owner or an admin, and one that is not a GET also needs the value of the
// `x-csrf-token` cookie in a header of that name. For a GET, `request` is the query; otherwise it is the JSON body.
// Times are ISO 8601, but in time series.

/** Below /.well-known/service. Every path in this file follows it. */
export const CONSOLE_API_PATH = '/api/admin';

/** The page's path below /.well-known/service, the element that its script fills, and the one with the app's JSON. */
export const CONSOLE_PAGE = { path: '/admin', rootId: 'console', metaId: 'app-meta' } as const;

export type ComponentStatus = 'starting' | 'running' | 'stopping' | 'stopped' | 'error' | 'waiting';

export interface ComponentInfo {
  name: string;
  did: string;
  title: string;
  version: string;
  /** Only a `process` has a pid, memory and output. A `delegate` is served by another; `none` holds only resources. */
  kind: 'process' | 'static' | 'delegate' | 'none';
  /** Empty for a component that serves nothing. */
  mountPoint: string;
  status: ComponentStatus;
  /** Why it is not running. */
  reason: string | null;
  pid: number | null;
  port: number | null;
  /** Null unless it is running. Uptime is `Overview.now` less this. */
  startedAt: string | null;
  /** After a crash. */
  restarts: number;
  /** Resident memory of all its processes. Null if it has none, or the system does not tell. */
  memoryBytes: number | null;
  /** Requests through the gateway since the host started, and those of them that got a 5xx. */
  requests: number;
  errors: number;
  dataDir: string;
  lastFailure: {
    time: string;
    message: string;
    exitCode: number | null;
    signal: string | null;
    stderr: string[];
  } | null;
}

export interface HostInfo {
  /** New at every start. */
  id: string;
  name: string;
  /** Of Blockyard, and of the app's own manifest. */
  version: string;
  appVersion: string;
  /** One that is `gone` has been silent for 15 seconds, and is listed for an hour. */
  state: 'starting' | 'healthy' | 'unhealthy' | 'draining' | 'gone';
  /** The components that should run there, and do not. */
  down: string[];
  startedAt: string;
  seenAt: string;
  /** It is the one that gave this list. */
  isAnswering: boolean;
  /** False if its folder of components' data is not that of the answering host. */
  sharesData: boolean;
}

export type Outage = 'postgres' | 'nats';

export interface ClusterInfo {
  /** The name of the answering host. */
  host: string;
  /** What that host cannot reach. Without PostgreSQL, `hosts` is as it was last read. */
  outages: Outage[];
  hosts: HostInfo[];
}

export interface Overview {
  name: string;
  did: string;
  url: string;
  /** Every component that should run does. */
  healthy: boolean;
  /** The host's clock. */
  now: string;
  host: { pid: number; version: string; nodeVersion: string; startedAt: string; memoryBytes: number };
  components: ComponentInfo[];
  /** Only for an app on several machines, where all of the above is of the answering host. */
  cluster?: ClusterInfo;
}

/** An hour has a point every 10 seconds, and a day one every 5 minutes. Both begin again with the host. */
export type SeriesRange = 'hour' | 'day';

/** Columns as long as `TimeSeries.times`. Null stands where nothing was measured. */
export interface Series {
  /** These three count the requests that ended during the step. `errors` are 5xx, and `clientErrors` 4xx. */
  requests: (number | null)[];
  errors: (number | null)[];
  clientErrors: (number | null)[];
  /** The mean time to the end of a reply. Null for a step without requests. */
  latencyMs: (number | null)[];
  memoryBytes: (number | null)[];
}

export interface TimeSeries {
  stepSeconds: number;
  /** When each step began, in seconds since 1970, oldest first. The last step is still under way. */
  times: number[];
  /** The components' requests and those that match none, but not the host's own routes. Memory includes the host. */
  app: Series;
  /** By name. */
  components: Record<string, Series>;
  /** On several machines: the host that measured them. */
  host?: string;
}

export interface LogEntry {
  time: string;
  /** A component's name, or `blockyard`. */
  source: string;
  kind: 'debug' | 'info' | 'warn' | 'error' | 'stdout' | 'stderr';
  /** May hold the escape codes of a terminal. */
  text: string;
}

export interface LogQuery {
  /** A component, or `blockyard` for the host. Default: all. */
  source?: string;
  /** How many past lines, from 0 to 1,000. Default: 200. */
  lines?: number;
}

export interface Setting {
  component: string;
  name: string;
  /** Null for a secret that has a value. The console can replace and remove one, but not read it. */
  value: string | null;
  /** Only one that is `set` can be removed. A `shared` one comes from another component. */
  origin: 'set' | 'shared' | 'default' | 'unset';
  secure: boolean;
  required: boolean;
  description: string;
}

export interface ConsoleUser {
  did: string;
  fullName: string;
  email: string;
  /** Never empty. */
  avatar: string;
  /** `owner`, `admin`, `member`, `guest` or a custom one. */
  role: string;
  locale: string;
  sourceProvider: 'email' | 'passkey';
  connectedAccounts: { provider: 'email' | 'passkey'; did: string }[];
  createdAt: string;
  updatedAt: string;
  lastLoginAt: string | null;
}

/** Shown once: the host keeps only a hash. */
export interface OneTimeLink {
  url: string;
  expiresAt: string;
}

/** One that is neither used nor expired. */
export interface Invitation {
  id: string;
  role: string;
  email: string | null;
  /** The inviter's name, or null for the command. */
  invitedBy: string | null;
  expiresAt: string;
}

export interface EventCatalogue {
  /** The app first, whose events are the system's. */
  sources: { did: string; title: string; description: string; version: string; logo: string }[];
  /** `source` is a DID. */
  events: { type: string; description: string; source: string }[];
}

export interface EventEntry {
  seq: number;
  /** A component's name, `system`, or the DID of a component that has left. */
  sourceName: string;
  event: {
    id: string;
    time: string;
    type: string;
    source: string;
    object_type: string;
    object_id: string;
    data: Record<string, unknown>;
  };
}

export interface EventQuery {
  type?: string;
  /** A component, or `system`. */
  source?: string;
}

export interface Subscriber {
  name: string;
  did: string;
  isConnected: boolean;
  /** Its lag: events that it has not acknowledged, not counting the dead. */
  waiting: number;
  /** Those of them that have failed before. */
  retrying: number;
  dead: number;
  /** When the oldest that waits was stored. */
  oldestAt?: string;
}

export interface DeadLetter extends EventEntry {
  /** The subscriber that failed. */
  component: string;
  attempts: number;
  error: string;
  failedAt: string;
}

export interface ConsoleError {
  /** An English sentence that names the cause. */
  error: string;
  code:
    | 'invalid_input' // 400, with `field`
    | 'invalid_json' // 400
    | 'unauthenticated' // 401
    | 'forbidden' // 403
    | 'owners_only' // 403: an admin touched an owner, or the role of owner
    | 'csrf' // 403
    | 'not_found' // 404
    | 'refused' // 409: a component did not start, a hook or the manifest objected to a setting, and the like
    | 'last_owner' // 409
    | 'email_unavailable' // 409
    | 'internal_error' // 500
    | 'busy'; // 503, with Retry-After
  field?: string;
}

interface Call<Request, Reply> {
  request: Request;
  reply: Reply;
}

type Settings = { settings: Setting[] };
type Count = { count: number };

export interface ConsoleApi {
  'GET /overview': Call<undefined, Overview>;
  /** Default: `hour`. */
  'GET /series': Call<{ range?: SeriesRange }, TimeSeries>;
  /** These three answer when it is done. */
  'POST /components/:name/start': Call<undefined, Overview>;
  'POST /components/:name/stop': Call<undefined, Overview>;
  'POST /components/:name/restart': Call<undefined, Overview>;

  /** Oldest first. */
  'GET /logs': Call<LogQuery, { lines: LogEntry[] }>;

  /** Default: of every component, and of the app's own manifest. */
  'GET /settings': Call<{ component?: string }, Settings>;
  /** These two answer with that component's settings. */
  'PUT /settings/:component/:name': Call<{ value: string }, Settings>;
  'DELETE /settings/:component/:name': Call<undefined, Settings>;

  /** Oldest first. `page` counts from 1; `pageSize` is 50, and at most 100. `dids` has commas between them. */
  'GET /users': Call<
    { search?: string; dids?: string; role?: string; page?: number; pageSize?: number },
    { users: ConsoleUser[]; total: number; page: number; pageSize: number }
  >;
  'PUT /users/:did/role': Call<{ role: string }, ConsoleUser>;
  /** Ends the user's logins and removes their password and passkeys. The link sets a new one. */
  'POST /users/:did/reset': Call<undefined, OneTimeLink & { user: ConsoleUser }>;
  'DELETE /users/:did': Call<undefined, ConsoleUser>;
  /** The newest 100, newest first. */
  'GET /invitations': Call<undefined, { invitations: Invitation[] }>;
  /** The role defaults to `member`. With `email`, the link is good for that address only. */
  'POST /invitations': Call<{ role?: string; email?: string }, OneTimeLink & { role: string }>;
  'DELETE /invitations/:id': Call<undefined, Record<string, never>>;

  'GET /events/catalogue': Call<undefined, EventCatalogue>;
  /** Oldest first: those that follow the `seq` in `after`, or else the latest before `before`. At most 100. */
  'GET /events': Call<EventQuery & { after?: number; before?: number; limit?: number }, { events: EventEntry[] }>;
  'GET /subscribers': Call<undefined, { subscribers: Subscriber[] }>;
  /** Oldest first, at most 100. */
  'GET /subscribers/:name/dead-letters': Call<{ after?: number; limit?: number }, { deadLetters: DeadLetter[] }>;
  /** These two take one dead letter, or without `seq` all of them. */
  'POST /subscribers/:name/dead-letters/replay': Call<{ seq?: number }, Count>;
  'POST /subscribers/:name/dead-letters/discard': Call<{ seq?: number }, Count>;
  /** Drops every event that waits for it. */
  'POST /subscribers/:name/backlog/discard': Call<undefined, Count>;
}

/**
 * Server-sent events, for an `EventSource`. `messages` gives the JSON in the `data` of each named event.
 * A stream ends with the login and when the host stops.
 */
export interface ConsoleStreams {
  'GET /logs/stream': {
    request: LogQuery;
    messages: {
      /** On several machines: the name of the host whose lines these are. */
      host: string;
      /** First on every connection, so it replaces what is shown. */
      recent: LogEntry[];
      lines: LogEntry[];
      /** So many lines were left out, because they came faster than they were read. */
      skipped: number;
    };
  };
  /** What follows the `seq` in `after`, or else what comes from now on. A reconnection misses nothing. */
  'GET /events/stream': {
    request: EventQuery & { after?: number };
    messages: { events: EventEntry[] };
  };
}
