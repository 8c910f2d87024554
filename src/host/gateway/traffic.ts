// The gateway's counters. Charts and Prometheus metrics are both read from these.
import type { ServerResponse } from 'node:http';
import { performance } from 'node:perf_hooks';
import type { ClientRequest } from './client-request.ts';

/** The upper bounds of the buckets that reply times fall into. */
export const DURATION_BOUNDS_MS = [1, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];
export const STATUS_CLASSES = [1, 2, 3, 4, 5] as const;

export type StatusClass = (typeof STATUS_CLASSES)[number];

/** Counts requests as they end. */
export class TrafficCounter {
  /** Indexed by the first digit of the status. */
  readonly byClass = new Float64Array(STATUS_CLASSES.length + 1);
  /** One for each bound, and one for what is slower. */
  readonly byDuration = new Float64Array(DURATION_BOUNDS_MS.length + 1);
  requests = 0;
  /** The requests whose time is in `totalMs`. */
  timed = 0;
  totalMs = 0;

  track(req: ClientRequest, res: ServerResponse): void {
    const start = performance.now();
    res.on('close', () => this.#record(req, res, start));
  }

  of(statusClass: StatusClass): number {
    return this.byClass[statusClass] as number;
  }

  #record(req: ClientRequest, res: ServerResponse, start: number): void {
    this.requests++;
    (this.byClass[statusClassOf(req, res)] as number)++;
    // How long a stream stays open says nothing about speed.
    if (req.headers.accept === 'text/event-stream') return;
    const ms = performance.now() - start;
    let bucket = 0;
    while (bucket < DURATION_BOUNDS_MS.length && ms > (DURATION_BOUNDS_MS[bucket] as number)) bucket++;
    (this.byDuration[bucket] as number)++;
    this.timed++;
    this.totalMs += ms;
  }
}

/** A counter for each component. Nothing that a client sends makes a new one. */
export class Traffic {
  /** For requests that no component is mounted for. */
  readonly unmatched = new TrafficCounter();
  #byName = new Map<string, TrafficCounter>();

  /** Drops the counters of components that have left. */
  update(names: string[]): void {
    this.#byName = new Map(names.map((name) => [name, this.#byName.get(name) ?? new TrafficCounter()]));
  }

  of(name: string): TrafficCounter {
    return this.#byName.get(name) ?? new TrafficCounter();
  }
}

function statusClassOf(req: ClientRequest, res: ServerResponse): number {
  if (res.headersSent) return Math.min(5, Math.floor(res.statusCode / 100));
  // An accepted WebSocket takes its connection along. Otherwise the client left first, which nginx logs as 499.
  return req.takeSocket && !req.socket.destroyed ? 1 : 4;
}
