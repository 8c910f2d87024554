import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import type { BusEvent } from '../../../protocol/event.ts';
import {
  EVENTS_PATH,
  type HostFrame,
  MAX_ERROR_LENGTH,
  ORDERLY_CLOSE,
  STARTED_HEADER,
} from '../../../protocol/event-wire.ts';
import { LOOPBACK } from '../../../protocol/service.ts';
import { logger } from '../../logger.ts';
import { runHandlers } from './handlers.ts';
import type { HostAddress } from './host.ts';

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 2000;
const CONNECT_TIMEOUT_MS = 10_000;
/** How long handlers may run back to back before the process's requests get a turn. */
const TURN_MS = 5;

/** Keeps a connection to the host, and runs the handlers on what comes over it, one event at a time. */
export class Subscriber {
  /** Resolves when the first attempt to connect has ended. Events wait in the host, so a failure is no loss. */
  readonly started: Promise<void>;
  readonly #host: HostAddress;
  readonly #handlerTimeoutMs: number;
  readonly #leaving = new AbortController();
  /** No longer than the host's window. */
  #queue: [seq: number, event: BusEvent][] = [];
  #socket: WebSocket | undefined;
  #working: Promise<void> | undefined;

  constructor(host: HostAddress, handlerTimeoutMs: number) {
    this.#host = host;
    this.#handlerTimeoutMs = handlerTimeoutMs;
    this.started = new Promise((resolve, reject) => this.#stayConnected(resolve).then(resolve, reject));
  }

  /** Finishes the event in hand, gives the rest back, and does not connect again. */
  leave(): void {
    this.#leaving.abort();
    this.#queue = [];
    if (!this.#working) this.#socket?.close(ORDERLY_CLOSE);
  }

  async #stayConnected(onAttempt: () => void): Promise<void> {
    const { WebSocket } = await import('ws');
    const { signal } = this.#leaving;
    const url = `ws://${LOOPBACK}:${this.#host.port}${EVENTS_PATH}`;
    const headers = { ...this.#host.headers, [STARTED_HEADER]: process.env.BLOCKLET_START_AT ?? '' };
    let lastFault = '';
    for (let pauseMs = FIRST_PAUSE_MS; !signal.aborted; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
      const socket = new WebSocket(url, { headers, perMessageDeflate: false, handshakeTimeout: CONNECT_TIMEOUT_MS });
      const openedAt = performance.now();
      this.#socket = socket;
      socket.on('open', onAttempt).on('message', (data) => this.#receive(socket, JSON.parse(String(data))));
      socket.on('error', ({ message }) => {
        if (message !== lastFault && !signal.aborted)
          logger.warn(`No connection for events (${message}). Trying again.`);
        lastFault = message;
      });
      await new Promise((resolve) => socket.on('close', resolve));
      onAttempt();
      // The host sends these again, and must not do so while a handler is still at work.
      this.#queue = [];
      await this.#working;
      if (performance.now() - openedAt > LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
      await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
  }

  #receive(socket: WebSocket, frame: HostFrame): void {
    if ('leave' in frame) this.leave();
    if (!('events' in frame) || this.#leaving.signal.aborted) return;
    for (const delivery of frame.events) this.#queue.push(delivery);
    this.#working ??= this.#work(socket);
  }

  async #work(socket: WebSocket): Promise<void> {
    // A handler may unsubscribe at once, and must find the work under way by then.
    await undefined;
    let turnEnd = performance.now() + TURN_MS;
    for (let next = this.#queue.shift(); next; next = this.#queue.shift()) {
      const [seq, event] = next;
      // Each answer is written before the next handler runs, so after a crash the host knows which event was in hand.
      socket.send(JSON.stringify({ seq, error: await this.#failureOf(seq, event) }));
      if (performance.now() < turnEnd) continue;
      await nextTurn();
      turnEnd = performance.now() + TURN_MS;
    }
    this.#working = undefined;
    if (this.#leaving.signal.aborted) socket.close(ORDERLY_CLOSE);
  }

  async #failureOf(seq: number, event: BusEvent): Promise<string | undefined> {
    const { type } = event;
    try {
      await runHandlers(event, this.#handlerTimeoutMs, seq);
      return undefined;
    } catch (error) {
      logger.error(`A handler failed on event ${seq} (${type}).`, error);
      const { inspect } = process.getBuiltinModule('node:util');
      return (error instanceof Error ? `${error.name}: ${error.message}` : inspect(error)).slice(0, MAX_ERROR_LENGTH);
    }
  }
}
