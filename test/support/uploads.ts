import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer, type RequestListener, request, type ServerOptions } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Upload, type UploadOptions } from 'tus-js-client';
import { onTestFinished } from 'vitest';

export const TUS = { 'tus-resumable': '1.0.0' };
export const BYTES = { ...TUS, 'content-type': 'application/offset+octet-stream' };

type Headers = Record<string, string>;

export function hashOf(bytes: Uint8Array | ArrayBuffer) {
  return createHash('sha256').update(new Uint8Array(bytes)).digest('hex');
}

/** What a file server would show of a folder. */
export function visibleIn(dir: string) {
  return readdirSync(dir).filter((name) => !name.startsWith('.'));
}

export function idOf(url: string) {
  return url.split('/').at(-1) as string;
}

/** Serves on a free port until the current test ends. */
export async function serve(listener: RequestListener, options: ServerOptions = {}) {
  const server = createServer(options, listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => new Promise<void>((resolve) => server.close(() => resolve()).closeAllConnections()));
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Runs the stock client to its end. */
export function tusUpload(content: Buffer, options: UploadOptions) {
  return new Promise<{ url: string; status: number; body: string }>((resolve, reject) => {
    const upload = new Upload(content, {
      retryDelays: [0, 10, 10],
      ...options,
      onError: reject,
      onSuccess: ({ lastResponse }) =>
        resolve({ url: String(upload.url), status: lastResponse.getStatus(), body: lastResponse.getBody() }),
    });
    upload.start();
  });
}

export function named(filename: string) {
  return { 'upload-metadata': `filename ${Buffer.from(filename).toString('base64')}` };
}

/** Without a size, the length is deferred. */
export function post(endpoint: string, size?: number, headers: Headers = {}, body?: string) {
  const length: Headers = size === undefined ? { 'upload-defer-length': '1' } : { 'upload-length': String(size) };
  return fetch(endpoint, { method: 'POST', headers: { ...(body ? BYTES : TUS), ...length, ...headers }, body });
}

/** Creates an upload, and gives its URL. */
export async function begin(endpoint: string, size?: number, headers: Headers = {}) {
  const response = await post(endpoint, size, headers);
  if (!response.ok) throw new Error(`${response.status}: ${await response.text()}`);
  return new URL(String(response.headers.get('location')), endpoint).href;
}

export function patch(url: string, offset: number, body: string | Buffer = '', headers: Headers = {}) {
  return fetch(url, { method: 'PATCH', headers: { ...BYTES, 'upload-offset': String(offset), ...headers }, body });
}

export function head(url: string, headers: Headers = {}) {
  return fetch(url, { method: 'HEAD', headers: { ...TUS, ...headers } });
}

export async function offsetAt(url: string, headers: Headers = {}) {
  return Number((await head(url, headers)).headers.get('upload-offset') ?? Number.NaN);
}

/** A PATCH whose body the caller writes, or does not. */
export function openPatch(url: string, offset: number, headers: Headers = {}) {
  const req = request(url, { method: 'PATCH', headers: { ...BYTES, 'upload-offset': offset, ...headers } });
  onTestFinished(() => void req.destroy());
  return req.on('error', () => {});
}
