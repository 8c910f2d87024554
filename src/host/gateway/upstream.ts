// The gateway's connections to components.
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import type { Pool } from 'undici';
import { LOOPBACK } from '../../protocol/service.ts';
import type { Logger } from '../logger.ts';
import { InFlight } from './in-flight.ts';
import { connectUpstream } from './upstream-socket.ts';

const POOL_OPTIONS: Pool.Options = {
  connect: connectUpstream,
  // Long polls and event streams are silent for as long as they like. They end when the client leaves.
  headersTimeout: 0,
  bodyTimeout: 0,
  // For servers that do not announce their own limit, some of which close an idle connection after two seconds.
  keepAliveTimeout: 1000,
  maxHeaderSize: 64 * 1024,
};

const WARNING_INTERVAL_MS = 5000;

/** One port on which a component listens. */
export class Upstream {
  readonly requests = new InFlight();
  readonly #origin: string;
  readonly #logger: Logger;
  #reusing: Pool | undefined;
  #singleUse: Pool | undefined;
  #lastWarningAt = 0;

  constructor(port: number, logger: Logger) {
    this.#origin = `http://${LOOPBACK}:${port}`;
    this.#logger = logger;
  }

  /** Keeps its connections open between requests. */
  get reusing(): Pool {
    this.#reusing ??= createPool(this.#origin, POOL_OPTIONS);
    return this.#reusing;
  }

  /** Opens a connection for each request, so that it is never a stale one. */
  get singleUse(): Pool {
    this.#singleUse ??= createPool(this.#origin, { ...POOL_OPTIONS, pipelining: 0 });
    return this.#singleUse;
  }

  /** A component that fails under load fails for every request, and one line says it. */
  warn(message: string): void {
    if (Date.now() - this.#lastWarningAt < WARNING_INTERVAL_MS) return;
    this.#lastWarningAt = Date.now();
    this.#logger.warn(message);
  }

  /** Waits for the requests in flight, then closes the connections. A later request opens new ones. */
  async drain(): Promise<void> {
    await this.requests.none();
    const pools = [this.#reusing, this.#singleUse];
    this.#reusing = this.#singleUse = undefined;
    await Promise.all(pools.map((pool) => pool?.destroy()));
  }
}

export class Upstreams {
  readonly #byPort = new Map<number, Upstream>();
  readonly #logger: Logger;
  #current: number[] = [];

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  at(port: number): Upstream {
    let upstream = this.#byPort.get(port);
    if (!upstream) {
      upstream = new Upstream(port, this.#logger);
      this.#byPort.set(port, upstream);
    }
    return upstream;
  }

  /** Releases all other ports, since nobody asks for that after a crash. */
  keepOnly(ports: number[]): void {
    const previous = this.#current;
    this.#current = ports;
    for (const port of previous) if (!ports.includes(port)) void this.release(port);
  }

  async release(port: number): Promise<void> {
    await this.#byPort.get(port)?.drain();
    if (!this.#current.includes(port)) this.#byPort.delete(port);
  }

  async releaseAll(): Promise<void> {
    await Promise.all([...this.#byPort.keys()].map((port) => this.release(port)));
  }
}

let PoolClass: typeof Pool | undefined;

function createPool(origin: string, options: Pool.Options): Pool {
  PoolClass ??= loadPool();
  return new PoolClass(origin, options);
}

function loadPool(): typeof Pool {
  // undici's parser is WebAssembly. V8's second, optimising pass over it takes 35 MB and gains no measurable speed.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  // The package's index would also load fetch, WebSocket and caches, in three times the time.
  return createRequire(import.meta.url)('undici/lib/dispatcher/pool.js');
}
