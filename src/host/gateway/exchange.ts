import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { type Duplex, PassThrough } from 'node:stream';
import type { Dispatcher } from 'undici';
import type { ClientRequest } from './client-request.ts';
import { refuse } from './refusal-page.ts';
import { badReply, componentUnreachable } from './refusals.ts';
import { replyHeaders, restoreFolderRedirect } from './reply-headers.ts';
import { openTunnel } from './tunnel.ts';
import type { Upstream } from './upstream.ts';
import { isClosedByPeer } from './upstream-socket.ts';

/** What to ask of which component. */
export interface Forwarding {
  upstream: Upstream;
  /** The component's name in messages. */
  title: string;
  /** What was removed from the front of the path. */
  base: string;
  path: string;
  query: string;
  headers: string[];
  /** Changes the headers of the reply. */
  amendReply: ((list: string[]) => string[]) | undefined;
}

const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE']);
const NO_BYTES = Buffer.alloc(0);

/**
 * One request to a component and its reply, streamed both ways.
 * It uses undici's raw callbacks, because the newer ones parse every header into an object.
 */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly #req: ClientRequest;
  readonly #res: ServerResponse;
  readonly #to: Forwarding;
  /** Stands in for the request, which undici would destroy, connection and all, after an early reply. */
  #body: PassThrough | undefined;
  /** Set once the request is on its way. */
  #abort: (() => void) | undefined;
  #resume: (() => void) | undefined;
  #bytesLeft = -1;
  #mayRetry = true;
  #isOver = false;

  constructor(req: ClientRequest, res: ServerResponse, to: Forwarding) {
    this.#req = req;
    this.#res = res;
    this.#to = to;
  }

  start(): void {
    const { upstream } = this.#to;
    const pool = upstream.reusing;
    upstream.requests.enter();
    if (this.#req.hasBody) this.#body = new PassThrough();
    this.#res.on('close', () => this.#end() && this.#abort?.());
    this.#res.on('timeout', cutIfClientStalls);
    this.#dispatch(pool);
  }

  onConnect(abort: () => void): void {
    this.#abort = abort;
    if (this.#isOver) abort();
    else if (this.#body) {
      if (this.#req.awaitsContinue) this.#res.writeContinue();
      // The client's time starts anew whenever the component is ready for more.
      this.#req.on('resume', () => restartTimeout(this.#req.socket)).pipe(this.#body);
    }
  }

  onResponseStarted(): void {
    this.#mayRetry = false;
  }

  onHeaders(status: number, rawHeaders: Buffer[], resume: () => void, statusText: string): boolean {
    if (status < 200) return true;
    const { list, length } = replyHeaders(rawHeaders);
    if (status === 301) restoreFolderRedirect(list, this.#to.path, this.#to.base);
    this.#res.writeHead(
      status,
      /^[ -~]+$/.test(statusText) ? statusText : undefined,
      this.#to.amendReply?.(list) ?? list,
    );
    this.#resume = resume;
    this.#bytesLeft = length;
    // These end here. undici would wait for the length that a 304 may declare, and report its absence as an error.
    if (length === 0 || status === 204 || status === 304 || this.#req.method === 'HEAD') this.#finish();
    // Sends the headers within this tick, together with any body at hand. flushHeaders would re-encode them as UTF-8.
    else this.#res.write(NO_BYTES);
    return true;
  }

  onData(chunk: Buffer): boolean {
    // After a pause, the parser may report an empty chunk. Pausing on that would never get it any further.
    if (this.#isOver || chunk.length === 0) return true;
    this.#bytesLeft -= chunk.length;
    if (this.#bytesLeft === 0) this.#finish(chunk);
    else if (!this.#res.write(chunk)) {
      this.#res.once('drain', this.#resume as () => void);
      return false;
    }
    return true;
  }

  onComplete(): void {
    this.#finish();
  }

  onUpgrade(_status: number, rawHeaders: Buffer[] | string[] | null, socket: Duplex): void {
    const { takeSocket } = this.#req;
    if (this.#end() && takeSocket) openTunnel(takeSocket(), socket, replyHeaders(rawHeaders as Buffer[]).list);
    else socket.destroy();
  }

  onError(error: NodeJS.ErrnoException): void {
    const { upstream, title } = this.#to;
    if (!this.#isOver && this.#isSafeToRetry(error)) {
      this.#mayRetry = false;
      this.#abort = undefined;
      this.#dispatch(upstream.singleUse);
      return;
    }
    if (!this.#end()) return;
    upstream.warn(`A request to ${title} failed: ${error.message}`);
    if (this.#res.headersSent) cut(this.#res);
    else refuse(this.#res, isBadReply(error) ? badReply(title) : componentUnreachable(title));
  }

  #dispatch(pool: Dispatcher): void {
    const { path, query, headers } = this.#to;
    const upgrade = this.#req.takeSocket ? 'websocket' : null;
    pool.dispatch({ method: this.#req.method as string, path: path + query, headers, body: this.#body, upgrade }, this);
  }

  /** A component may close an idle connection just as it is reused. Only what cannot take effect twice is repeated. */
  #isSafeToRetry(error: NodeJS.ErrnoException): boolean {
    if (!this.#mayRetry || !(error.code === 'UND_ERR_SOCKET' || isClosedByPeer(error))) return false;
    return !this.#abort || (!this.#body && IDEMPOTENT.has(this.#req.method as string));
  }

  #finish(lastChunk?: Buffer): void {
    if (this.#end()) this.#res.end(lastChunk);
  }

  /** False if the exchange had already ended. */
  #end(): boolean {
    if (this.#isOver) return false;
    this.#isOver = true;
    this.#to.upstream.requests.leave();
    // What is left of the body is read and dropped, since many clients look at the reply only after sending it all.
    if (this.#body) this.#req.unpipe(this.#body).resume();
    return true;
  }
}

/** A connection has been silent for too long. That is no fault of the client while it waits for the component. */
function cutIfClientStalls(this: ServerResponse): void {
  const { req, socket } = this;
  if (!socket) return;
  const bytesMoved = (): number => socket.bytesRead + socket.bytesWritten;
  const before = bytesMoved();
  const isClientsTurn = (!req.complete && req.readableFlowing === true) || this.writableLength > 0;
  // Timers run before sockets are polled, so bytes may be waiting that nobody has looked at yet.
  setImmediate(() => {
    if (this.closed) return;
    if (isClientsTurn && bytesMoved() === before) cut(this);
    else restartTimeout(socket);
  });
}

function restartTimeout(socket: Socket): void {
  socket.setTimeout(socket.timeout ?? 0);
}

/** Ends a reply so that the client can tell it is incomplete. In HTTP/1.0, a plain close marks a proper end. */
function cut(res: ServerResponse): void {
  if (res.req.httpVersion === '1.0') res.socket?.resetAndDestroy();
  else res.destroy();
}

function isBadReply({ name, code }: NodeJS.ErrnoException): boolean {
  return name === 'HTTPParserError' || code === 'UND_ERR_HEADERS_OVERFLOW';
}
