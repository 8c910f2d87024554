// The host's side of protocol/event-wire.ts. The source of an event is the component whose API key came with it.
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { WebSocket, WebSocketServer } from 'ws';
import { HttpError } from '../../http/http-error.ts';
import { readJson } from '../../http/read-json.ts';
import { isSameSecret } from '../../identity/encoding.ts';
import { EventError } from '../../protocol/event-check.ts';
import {
  COMPONENT_HEADER,
  LASTING_OUTAGE,
  MAX_ERROR_LENGTH,
  ORDERLY_CLOSE,
  STARTED_HEADER,
  type SubscriberFrame,
} from '../../protocol/event-wire.ts';
import type { AppKeys } from '../app-state.ts';
import { HostError } from '../host-error.ts';
import { refuseUpgrade } from '../http/refuse-upgrade.ts';
import type { EventBus } from './event-bus.ts';
import { LogUnavailableError } from './event-log.ts';

const MAX_FRAME_BYTES = 16 * 1024;
const PROTOCOL_ERROR = 1002;

export class EventEndpoint {
  readonly #bus: EventBus;
  readonly #keys: AppKeys;
  #server: Promise<WebSocketServer> | undefined;

  constructor(bus: EventBus, keys: AppKeys) {
    this.#bus = bus;
    this.#keys = keys;
  }

  /** Resolves once the events are durable, or throws an `HttpError`. */
  async publish(request: IncomingMessage): Promise<object> {
    const did = this.#callerOf(request);
    if (!did) {
      const message = `Send the DID of a component of this app in ${COMPONENT_HEADER}, and its BLOCKLET_COMPONENT_API_KEY as a bearer token.`;
      throw new HttpError(401, message, 'unauthorized');
    }
    const { events } = await readJson(request);
    if (!Array.isArray(events)) throw new HttpError(400, 'The body must have a list of "events".', 'invalid_request');
    await this.#bus.publishFrom(did, events).catch((error: unknown) => {
      if (error instanceof LogUnavailableError && performance.now() - error.since > this.#bus.limits.publishTimeoutMs) {
        throw new HttpError(503, error.message, LASTING_OUTAGE);
      }
      throwAsHttpError(error);
    });
    return {};
  }

  async subscribe(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    this.#server ??= import('ws').then(
      ({ WebSocketServer }) => new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES }),
    );
    const server = await this.#server;
    const did = this.#callerOf(request);
    if (!did) return refuseUpgrade(socket, '401 Unauthorized');
    const startedAt = Date.parse(String(request.headers[STARTED_HEADER])) || undefined;
    server.handleUpgrade(request, socket, head, (webSocket) => this.#attach(webSocket, did, startedAt));
  }

  async close(): Promise<void> {
    const server = await this.#server;
    server?.close();
    for (const client of server?.clients ?? []) client.terminate();
  }

  #attach(socket: WebSocket, did: string, startedAt: number | undefined): void {
    const link = this.#bus.subscribe(did, {
      startedAt,
      // The window bounds what can wait in the socket.
      send: (deliveries) => socket.send(`{"events":[${deliveries.map(({ seq, json }) => `[${seq},${json}]`)}]}`),
      askToLeave: () => socket.send('{"leave":true}'),
      drop: () => socket.terminate(),
    });
    socket.on('message', (data) => {
      const frame = parseFrame(String(data));
      if (frame) link.answer(frame.seq, frame.error?.slice(0, MAX_ERROR_LENGTH));
      else socket.close(PROTOCOL_ERROR, 'A frame must be the JSON of {seq} or {seq, error}.');
    });
    // `ws` closes a socket that it reports an error for.
    socket.on('error', () => {});
    socket.on('close', (code) => link.closed(code === ORDERLY_CLOSE));
  }

  #callerOf({ headers }: IncomingMessage): string | undefined {
    const did = String(headers[COMPONENT_HEADER]);
    const isKnown =
      this.#bus.has(did) && isSameSecret(headers.authorization ?? '', `Bearer ${this.#keys.apiKeyOf(did)}`);
    return isKnown ? did : undefined;
  }
}

/** A 4xx for an event that is at fault, and a 503 when trying again may help. */
export function throwAsHttpError(error: unknown): never {
  if (error instanceof HostError) throw new HttpError(503, error.message, 'unavailable');
  if (!(error instanceof EventError)) throw error;
  throw new HttpError(error.code === 'event_too_large' ? 413 : 400, error.message, error.code);
}

function parseFrame(text: string): SubscriberFrame | undefined {
  try {
    const { seq, error } = JSON.parse(text);
    return typeof seq === 'number' && (error === undefined || typeof error === 'string') ? { seq, error } : undefined;
  } catch {
    return undefined;
  }
}
