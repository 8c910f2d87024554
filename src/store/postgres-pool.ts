import { Socket } from 'node:net';
import type { PostgresPool, PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { OutageWatch } from './outage-watch.ts';
import { endsConnection, explainRefusal, isServerFull, type Server, serverOf, unavailable } from './postgres-errors.ts';
import { StoreError } from './store-error.ts';
import { StoreUnavailableError } from './unavailable.ts';

const CONNECT_TIMEOUT_MS = 5000;
const PROBE_TIMEOUT_MS = 3000;

export interface PostgresOptions {
  /** Default: 10. */
  maxConnections?: number;
  /** How many queries may wait for a connection, each for five seconds at most. Default: 1,000. */
  maxWaiting?: number;
  /** The server ends a transaction that is silent for this long, so that a frozen process frees its locks. Default: never. */
  idleTransactionMs?: number;
  /** A query that takes longer fails as unavailable. Default: it may take as long as the server is there. */
  queryTimeoutMs?: number;
  /** Called with the cause when the server goes away, and with nothing when it is back. */
  onOutage?(outage: Error | undefined): void;
}

export async function openPool(url: string, options: PostgresOptions): Promise<PostgresPool> {
  const pool = new WatchedPool(url, options);
  try {
    await pool.checkServer();
    return pool;
  } catch (error) {
    await pool.end();
    throw error;
  }
}

/** The pool of `pg`, made to fail quickly, and always with a StoreUnavailableError, when the server cannot serve. */
class WatchedPool implements PostgresPool {
  readonly #server: Server;
  readonly #options: PostgresOptions;
  readonly #config: pg.ClientConfig;
  readonly #pool: pg.Pool;
  readonly #watch: OutageWatch;
  readonly #sockets = new Set<Socket>();
  readonly #broken = new WeakSet<pg.ClientBase>();

  constructor(url: string, options: PostgresOptions) {
    this.#server = serverOf(url);
    this.#options = options;
    this.#config = {
      connectionString: url,
      fallback_application_name: 'blockyard',
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      stream: () => this.#newSocket(),
    };
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.#pool = new pg.Pool({
      ...this.#config,
      types,
      max: options.maxConnections ?? 10,
      min: 1,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      onConnect: (client) => this.#setUp(client),
    });
    this.#watch = new OutageWatch(
      () => this.#probe(),
      (outage) => {
        if (outage) this.#dropSockets();
        options.onOutage?.(outage);
      },
    );
    this.#pool.on('error', () => this.#watch.suspect());
  }

  async checkServer(): Promise<void> {
    const query = "select current_setting('server_encoding') as encoding, pg_is_in_recovery() as standby";
    const { rows } = await this.#pool.query(query).catch((error: unknown) => {
      throw explainRefusal(this.#server, error);
    });
    const { address, database } = this.#server;
    if (rows[0].encoding !== 'UTF8') {
      throw new StoreError(
        `The database "${database}" has the encoding ${rows[0].encoding}. Make one with: createdb --encoding UTF8 --template template0`,
      );
    }
    if (rows[0].standby) throw new StoreUnavailableError(`PostgreSQL at ${address} is a standby. Name the primary.`);
  }

  async connect(): Promise<PostgresPoolClient> {
    if (this.#pool.waitingCount >= (this.#options.maxWaiting ?? 1000)) {
      throw unavailable(this.#server, new Error('too many queries are waiting'));
    }
    const client = await this.#watch.guard(
      () => this.#pool.connect().catch((error: unknown) => this.#fail(error)),
      (late) => late.release(),
    );
    const query = (text: string, values: unknown[]) => this.#query(client, text, values);
    return { query, release: (discard?: boolean) => client.release(discard || this.#broken.has(client)) } as never;
  }

  async end(): Promise<void> {
    await this.#pool.end();
    this.#watch.close();
    // A frozen server never answers a goodbye, and its sockets would keep the process alive.
    this.#dropSockets();
  }

  async #query(client: pg.PoolClient, text: string, values: unknown[]): Promise<pg.QueryResult> {
    const { queryTimeoutMs } = this.#options;
    const giveUp = (): unknown => client.connection.stream.destroy(new Error(`no answer in ${queryTimeoutMs} ms`));
    const timer = queryTimeoutMs ? setTimeout(giveUp, queryTimeoutMs) : undefined;
    try {
      return await this.#watch.guard(() => client.query(text, values.map(withoutNul)));
    } catch (error) {
      const isAway = error instanceof StoreUnavailableError;
      if (!isAway && !endsConnection(error) && !this.#broken.has(client)) throw error;
      this.#broken.add(client);
      if (isAway) throw new StoreUnavailableError(error.message);
      return this.#fail(error);
    } finally {
      clearTimeout(timer);
    }
  }

  #fail(cause: unknown): never {
    this.#watch.suspect();
    throw unavailable(this.#server, cause);
  }

  async #setUp(client: pg.ClientBase): Promise<void> {
    // Without a listener, the loss of a connection that is in use would end the process.
    client.on('error', () => this.#broken.add(client));
    // The keepalives free the locks of a machine that has vanished, within half a minute.
    await client.query(`
      set default_transaction_isolation = 'read committed';
      set idle_in_transaction_session_timeout = ${this.#options.idleTransactionMs ?? 0};
      set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3;
      set tcp_user_timeout = 25000;
      select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'`);
  }

  /** On a connection of its own, since all of the pool's may be busy. */
  async #probe(): Promise<Error | undefined> {
    const client = new pg.Client(this.#config).on('error', () => undefined);
    const timer = setTimeout(() => client.connection.stream.destroy(new Error('no answer')), PROBE_TIMEOUT_MS);
    try {
      await client.connect();
      await client.query('select 1');
      return undefined;
    } catch (error) {
      return isServerFull(error) ? undefined : unavailable(this.#server, error);
    } finally {
      clearTimeout(timer);
      void client.end();
    }
  }

  #newSocket(): Socket {
    const socket = new Socket();
    this.#sockets.add(socket);
    return socket.once('close', () => this.#sockets.delete(socket));
  }

  #dropSockets(): void {
    for (const socket of this.#sockets) socket.destroy();
  }
}

/** PostgreSQL's text cannot hold NUL. Like half a surrogate pair, it becomes the replacement character. */
function withoutNul(value: unknown): unknown {
  if (typeof value === 'string') return value.includes('\0') ? value.replaceAll('\0', '\ufffd') : value;
  return Array.isArray(value) ? value.map(withoutNul) : value;
}
