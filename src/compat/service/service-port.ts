import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { EventEndpoint } from '../../host/events/endpoint.ts';
import type { Logger } from '../../host/logger.ts';
import type { OpenServicePort } from '../../host/service-port.ts';
import { HttpError } from '../../http/http-error.ts';
import { listen } from '../../http/listen.ts';
import { sendJson } from '../../http/send-json.ts';
import { toHex } from '../../identity/encoding.ts';
import { EthereumKey } from '../../identity/ethereum.ts';
import { messageBytes } from '../../identity/message-bytes.ts';
import { sdkLimitVariables } from '../../protocol/event-limits.ts';
import { EVENTS_PATH } from '../../protocol/event-wire.ts';
import { LOOPBACK } from '../../protocol/service.ts';
import { Channels } from './channels.ts';
import { Lifecycle } from './lifecycle.ts';

/** Serves the published SDK, as both its service port and its GraphQL port, and passes on the host's own event path. */
export const openServicePort: OpenServicePort = async ({ keys, events, logger }) => {
  const lifecycle = new Lifecycle(logger);
  const channels = new Channels(keys, lifecycle, events);
  const endpoint = new EventEndpoint(events, keys);

  async function perform(request: IncomingMessage): Promise<unknown> {
    const { method = '', url = '' } = request;
    if (method === 'POST' && url === EVENTS_PATH) return endpoint.publish(request);
    // An app without the published SDK never gets here, and need not load any of this.
    const { routeFor } = await import('./routes.ts');
    return routeFor(method, url)(request, { keys, events, state: lifecycle.state });
  }

  const server = createServer((request, response) => void answer(request, response, perform(request), logger));
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const upgraded =
      request.url === EVENTS_PATH ? endpoint.subscribe(request, socket, head) : channels.upgrade(request, socket, head);
    upgraded.catch((error: Error) => {
      logger.error(`The service port could not open a WebSocket: ${error.stack}`);
      socket.destroy();
    });
  });

  return {
    port: await listen(server, 0, LOOPBACK),
    update: (state) => lifecycle.update(state),
    release: (port) => lifecycle.release(port),
    async variables() {
      const publicKey = toHex(new EthereumKey(messageBytes(keys.app.key.hex)).publicKey);
      return { BLOCKLET_APP_PK_ETH: publicKey, BLOCKLET_APP_PPK_ETH: publicKey, ...sdkLimitVariables(events.limits) };
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([channels.close(), endpoint.close()]);
      await closed;
    },
  };
};

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  result: Promise<unknown>,
  logger: Logger,
): Promise<void> {
  try {
    sendJson(response, 200, await result);
  } catch (error) {
    if (error instanceof HttpError) return sendJson(response, error.status, { error: error.message, code: error.code });
    if (request.socket.destroyed) return;
    logger.error(`The service port failed to answer ${request.method} ${request.url}: ${(error as Error).stack}`);
    sendJson(response, 500, { error: "The host failed. The cause is in the host's log.", code: 'internal' });
  }
}
