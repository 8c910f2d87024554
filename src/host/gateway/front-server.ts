// The listening side of the gateway: connections, their time limits and their end. It knows nothing of the app.
import { createServer, type Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { ClientRequest } from './client-request.ts';
import { InFlight } from './in-flight.ts';

export type RequestHandler = (req: ClientRequest, res: ServerResponse) => void;

export interface FrontServer {
  server: Server;
  /** From now on, each connection ends with the reply to its next request. */
  endKeepAlive(): void;
  close(graceMs: number): Promise<void>;
}

const MAX_PIPELINED = 128;

/** Every request reaches `handle` with a response to write to, WebSocket handshakes too. */
export function createFrontServer(handle: RequestHandler, clientTimeoutMs: number): FrontServer {
  /** Each open connection, with the number of requests on it that wait their turn. */
  const connections = new Map<Socket, { queued: number }>();
  const requests = new InFlight();
  let keepsAlive = true;

  const server = createServer({
    IncomingMessage: ClientRequest,
    // An upload may take as long as it keeps moving. The one limit is on silence, and covers idle connections too.
    requestTimeout: 0,
    keepAliveTimeout: 0,
    headersTimeout: clientTimeoutMs,
    connectionsCheckingInterval: Math.ceil(clientTimeoutMs / 4),
    // TCP probes find the clients that vanish during an event stream or a WebSocket.
    keepAlive: true,
    keepAliveInitialDelay: clientTimeoutMs,
  });
  server.timeout = clientTimeoutMs;

  function start(req: ClientRequest, res: ServerResponse): void {
    if (!keepsAlive) res.shouldKeepAlive = false;
    requests.enter();
    res.on('close', requests.leave);
    handle(req, res);
  }

  // Node never tells a queued response that its client has left, so a pipelined request starts only in its turn.
  function startInTurn(req: ClientRequest, res: ServerResponse): void {
    const connection = connections.get(req.socket);
    if (!connection || ++connection.queued > MAX_PIPELINED) return void req.socket.destroy();
    res.once('socket', (socket: Socket) => {
      connection.queued--;
      process.nextTick(() => socket.destroyed || start(req, res));
    });
  }

  function onRequest(req: ClientRequest, res: ServerResponse): void {
    if (res.socket) start(req, res);
    else startInTurn(req, res);
  }

  server.on('connection', (socket) => {
    connections.set(socket, { queued: 0 });
    socket.once('close', () => connections.delete(socket));
  });
  server.on('request', onRequest);
  server.on('checkContinue', (req, res) => {
    req.awaitsContinue = true;
    onRequest(req, res);
  });
  server.on('upgrade', (req, _socket, head) => {
    const res = handshakeResponse(req, head);
    if (res) start(req, res);
  });

  function endKeepAlive(): void {
    keepsAlive = false;
  }

  async function close(graceMs: number): Promise<void> {
    endKeepAlive();
    // The HTTP server's own close would also cut replies that are complete but not yet delivered.
    if (server.listening) NetServer.prototype.close.call(server);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([requests.none(), new Promise((resolve) => (timer = setTimeout(resolve, graceMs)))]);
    clearTimeout(timer);
    for (const socket of connections.keys()) socket.destroy();
    server.close();
  }

  return { server: server as Server, endKeepAlive, close };
}

/** Node hands over a bare socket for an upgrade. With a response on it, a refusal is written like any other reply. */
function handshakeResponse(req: ClientRequest, head: Buffer): ServerResponse | undefined {
  const { socket } = req;
  const cut = (): void => void socket.destroy();
  socket.on('error', cut);

  const res = new ServerResponse(req);
  res.shouldKeepAlive = false;
  try {
    res.assignSocket(socket);
  } catch {
    // The handshake was pipelined behind a reply that is still being written.
    cut();
    return undefined;
  }

  const onDrain = (): void => void res.emit('drain');
  const onTimeout = (): void => void (res.emit('timeout') || cut());
  socket.on('drain', onDrain).on('timeout', onTimeout).on('end', cut);
  res.once('finish', () => socket.destroySoon());

  req.takeSocket = (): Socket => {
    socket.off('drain', onDrain).off('timeout', onTimeout).off('end', cut).setTimeout(0);
    socket.unshift(head);
    res.detachSocket(socket);
    res.emit('close');
    return socket;
  };
  return res;
}
