import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { WebSocketServer } from 'ws';
import type { AppKeys } from '../../host/app-state.ts';
import type { EventBus } from '../../host/events/event-bus.ts';
import { refuseUpgrade } from '../../host/http/refuse-upgrade.ts';
import { signKeyJwt, verifyKeyJwt } from '../../identity/key-jwt.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { isApiKeyOf, type ServiceContext } from './credentials.ts';
import type { Lifecycle } from './lifecycle.ts';
import { type Join, PhoenixSocket } from './phoenix-socket.ts';

const MAX_FRAME_BYTES = 64 * 1024;
/** A join token lasts five minutes, but the SDK renews it hourly. */
const JOIN_GRACE_SECONDS = 24 * 60 * 60;
/** The most that may pass between the SDK's reading of the registry and its signing of the URL's token. */
const IMPORT_MS = 1000;

/** The WebSocket that the published SDK opens when it is imported, and its four topics. */
export class Channels {
  readonly #keys: AppKeys;
  readonly #lifecycle: Lifecycle;
  readonly #events: EventBus;
  #server: Promise<WebSocketServer> | undefined;

  constructor(keys: AppKeys, lifecycle: Lifecycle, events: EventBus) {
    this.#keys = keys;
    this.#lifecycle = lifecycle;
    this.#events = events;
  }

  async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const [path, query] = (request.url ?? '').split('?');
    if (path !== `${SERVICE_PATH}/websocket`) return refuseUpgrade(socket, '404 Not Found');
    // The SDK signs this token once, on import, and sends it with every reconnection for as long as it runs.
    const token = new URLSearchParams(query).get('token') ?? '';
    const claims = verifyKeyJwt(token, this.#keys.access.key.publicKey, Number.POSITIVE_INFINITY);
    if (!claims) return refuseUpgrade(socket, '401 Unauthorized');

    const join = this.#joinFor(Number(claims.iat) * 1000 - IMPORT_MS);
    this.#server ??= import('ws').then(
      ({ WebSocketServer }) => new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES }),
    );
    (await this.#server).handleUpgrade(request, socket, head, (webSocket) => new PhoenixSocket(webSocket, join));
  }

  async close(): Promise<void> {
    const server = await this.#server;
    server?.close();
    for (const client of server?.clients ?? []) client.terminate();
  }

  #joinFor(importedAt: number): Join {
    const { app, access, host } = this.#keys;
    const sharedTopics = [access.did, `app:${app.did}:public`];
    const eventTopic = `app:${app.did}:eventbus`;
    const componentPrefix = `component:${app.did}:`;

    return (socket, topic, { token, apiKey }) => {
      if (typeof token !== 'string' || !verifyKeyJwt(token, access.key.publicKey, JOIN_GRACE_SECONDS)) {
        throw new Error("The token is over a day old, or was not signed with this app's BLOCKLET_APP_ASK.");
      }
      // The SDK cannot acknowledge, so it gets what is published while it is joined. It drops its own events itself.
      if (topic === eventTopic) {
        return this.#events.watch((events) => {
          for (const { json } of events) socket.push(topic, 'event', json);
        });
      }
      // Nothing is sent on these topics yet, but the SDK keeps asking until it is let in.
      if (sharedTopics.includes(topic)) return () => undefined;
      if (!topic.startsWith(componentPrefix)) throw new Error(`This app has no topic "${topic}".`);

      const did = topic.slice(componentPrefix.length);
      const context: ServiceContext = { keys: this.#keys, state: this.#lifecycle.state };
      if (!isApiKeyOf(context, did, apiKey)) {
        throw new Error(`${did} is not in this app, or apiKey is not its BLOCKLET_COMPONENT_API_KEY.`);
      }
      return this.#lifecycle.subscribe({ did, apiKey }, importedAt, {
        push: ({ event, data }) =>
          socket.push(
            topic,
            event,
            JSON.stringify({ data, time: Date.now(), sender: { token: signKeyJwt(host.key) } }),
          ),
        roundTrip: () => socket.roundTrip(),
      });
    };
  }
}
