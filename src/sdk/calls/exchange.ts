// One signed request and its reply.
import type { Agent, ClientRequest, IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream';
import { LOOPBACK } from '../../protocol/service.ts';
import { signRequest } from '../../protocol/signed-request.ts';
import { accessKey } from '../keys.ts';
import { CallError, callFailure, cancellation } from './call-error.ts';
import type { PreparedCall } from './prepare.ts';
import { readReply } from './reply.ts';
import type { BodyStream } from './request-body.ts';
import type { CallResponse } from './types.ts';

// Below the five seconds after which a Node server closes an idle connection. It also empties the pool of an old port.
const IDLE_MS = 4000;

let pool: Agent | undefined;

/** The connection failed. */
export class ConnectionError extends CallError {
  /** It came from the pool and gave no reply, so the target had probably closed it already. */
  readonly wasStale: boolean;

  constructor(call: PreparedCall, port: number, cause: NodeJS.ErrnoException, wasStale: boolean) {
    const { config } = call;
    const code = cause.code ?? 'ERR_NETWORK';
    const what =
      code === 'ECONNREFUSED' ? `nothing listens on port ${port}` : `the connection broke (${cause.message})`;
    super(code, callFailure(config, code, `${what}. See "blockyard logs".`).message, { config, cause });
    this.wasStale = wasStale;
  }
}

export function exchange(call: PreparedCall, port: number, isPooled: boolean): Promise<CallResponse> {
  const { config, body, signal, timeout } = call;
  return new Promise((resolve, reject) => {
    const request = openRequest(call, port, isPooled);
    let reply: IncomingMessage | undefined;

    const fail = (error: unknown): void => {
      clearTimeout(timer);
      reject(error);
      // A reply that is being streamed to the caller has to carry the error itself.
      reply?.destroy(error as Error);
      request.destroy();
    };
    const failConnection = (cause: Error): void =>
      fail(new ConnectionError(call, port, cause, request.reusedSocket && !reply));
    const failLate = (): void => fail(callFailure(config, 'ECONNABORTED', `timeout of ${timeout}ms exceeded.`));
    const timer = timeout > 0 ? setTimeout(failLate, timeout) : undefined;

    if (signal)
      request.once(
        'close',
        onAbort(signal, () => fail(cancellation(config, signal))),
      );
    // Once a reply has begun, its own stream tells whether it arrived whole.
    request.on('error', (error) => reply || failConnection(error));
    request.on('response', (response) => {
      reply = response.on('error', failConnection);
      // The target answered without reading all of the body, so the rest is of no use.
      if (body.stream) response.on('end', () => request.writableFinished || request.destroy());
      readReply(response, call).then((result) => {
        clearTimeout(timer);
        resolve(result);
      }, fail);
    });

    if (!body.stream) request.end(body.content);
    else {
      const failSource = (cause: Error): void =>
        fail(callFailure(config, 'ERR_BAD_REQUEST', `its data could not be read (${cause.message}).`, { cause }));
      sendWhenConnected(request, body.stream, () => timer?.refresh(), failSource);
    }
  });
}

function openRequest({ config, headers, body }: PreparedCall, port: number, isPooled: boolean): ClientRequest {
  const http = process.getBuiltinModule('node:http');
  const signature = signRequest({ method: config.method, url: config.url, body: body.signed }, accessKey());
  // Agents of our own, because the global one may be set to use a proxy.
  pool ??= new http.Agent({ keepAlive: true, timeout: IDLE_MS, maxFreeSockets: 64 });
  return http.request({
    host: LOOPBACK,
    port,
    method: config.method,
    path: config.url,
    // Without keep-alive, a target that refuses a body early would reset the connection before its reply is read.
    headers: { ...headers, ...signature, connection: 'keep-alive' },
    agent: isPooled ? pool : new http.Agent(),
  });
}

/** Leaves the stream untouched until there is a connection, so that a refused one can be tried again. */
function sendWhenConnected(
  request: ClientRequest,
  stream: BodyStream,
  onProgress: () => void,
  onSourceError: (error: Error) => void,
): void {
  request.once('socket', (socket) => {
    socket.once('connect', () => {
      const source = stream.open();
      const { errored } = source as { errored?: Error | null };
      if (errored) return onSourceError(errored);
      source.on('error', (error) => request.destroyed || onSourceError(error));
      request.flushHeaders();
      // Each side's errors are reported by its own listener.
      pipeline(source, request, () => {});
      source.on('data', onProgress);
    });
  });
}

/** @returns A function that removes the listener. */
function onAbort(signal: AbortSignal, listener: () => void): () => void {
  signal.addEventListener('abort', listener, { once: true });
  return () => signal.removeEventListener('abort', listener);
}
