import type { HttpRequest, HttpResponse } from 'tus-js-client';
import { copyReply, isAboutLogin, isPassing, type Reply } from './replies.ts';

/** A renewed login helps at once, so waiting longer for one would only hide that the user must sign in. */
const LOGIN_ATTEMPTS = 3;

/** What tus-js-client does not do for one file: it loses a result, and starts from zero after most failed HEADs. */
export class Transfer {
  /** Makes a repeated POST give the same upload. `randomUUID` would need HTTPS. */
  readonly key = crypto.getRandomValues(new Uint32Array(4)).join('-');
  /** The answer to the latest request, if it had one. */
  reply: Reply | undefined;
  reported = false;
  #denials = 0;
  readonly #prepare: (request: HttpRequest) => Promise<void>;
  readonly #createRequest: (method: string, url: string) => HttpRequest;

  constructor(
    prepare: (request: HttpRequest) => Promise<void>,
    createRequest: (method: string, url: string) => HttpRequest,
  ) {
    this.#prepare = prepare;
    this.#createRequest = createRequest;
  }

  async beforeRequest(request: HttpRequest): Promise<void> {
    this.reply = undefined;
    if (request.getMethod() === 'POST') request.setHeader('Idempotency-Key', this.key);
    await this.#prepare(request);
  }

  /** Throwing makes tus-js-client ask `shouldRetry`, and keep the upload's address. */
  async afterResponse(request: HttpRequest, response: HttpResponse): Promise<void> {
    const { method, status, headers, url } = this.#record(request, response);
    if (method !== 'HEAD' || status === 404 || status === 410) return;
    if (status >= 300) throw new Error(`The upload's offset is not known: ${status}`);
    const offset = headers['upload-offset'];
    if (offset !== undefined && offset === headers['upload-length']) await this.#fetchResult(url, offset);
  }

  shouldRetry(): boolean {
    if (!isAboutLogin(this.reply)) return isPassing(this.reply);
    this.#denials = (this.#denials + 1) % LOGIN_ATTEMPTS;
    return this.#denials > 0;
  }

  /** The upload is complete, but the reply that said so was lost. An empty PATCH at its end repeats that reply. */
  async #fetchResult(url: string, offset: string): Promise<void> {
    const request = this.#createRequest('PATCH', url);
    request.setHeader('Tus-Resumable', '1.0.0');
    request.setHeader('Upload-Offset', offset);
    request.setHeader('Content-Type', 'application/offset+octet-stream');
    await this.beforeRequest(request);
    const { status } = this.#record(request, await request.send(null));
    if (status >= 300) throw new Error(`The upload's result is not known: ${status}`);
  }

  #record(request: HttpRequest, response: HttpResponse): Reply {
    this.reply = copyReply(request.getMethod(), request.getURL(), response.getUnderlyingObject());
    if (this.reply.status < 300 && this.reply.method !== 'HEAD') this.#denials = 0;
    return this.reply;
  }
}
