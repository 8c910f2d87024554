// Sends Uppy's files by the tus protocol, and reports how each ends.
import type Uppy from '@uppy/core';
import { DefaultHttpStack, type HttpRequest } from 'tus-js-client';
import { readCookie } from '../../state/cookies.ts';
import { endpointOf, type Mounts } from '../endpoint.ts';
import type { Settings } from '../settings.ts';
import type { UploaderFile } from '../types.ts';
import { CancellingTus } from './cancelling-tus.ts';
import { bodyOf, explain, isAboutLogin, isPassing } from './replies.ts';
import { Transfer } from './transfer.ts';

const DEFAULTS = {
  chunkSize: 10 * 1024 * 1024,
  limit: 3,
  // A minute in all, which outlasts a component's restart. Any progress starts the list again.
  retryDelays: [100, 500, 1000, 2000, 3000, 5000, 5000, 5000, 10_000, 10_000, 20_000],
  removeFingerprintOnSuccess: true,
};

export function addTransport(uppy: Uppy, settings: () => Settings, onTrouble: (id: string, is: boolean) => void) {
  const transfers = new Map<string, Transfer>();
  const senders = new WeakMap<HttpRequest, { transfer: Transfer; id: string }>();
  const http = new DefaultHttpStack({});

  /** Everything is read anew for each request, since a login can be renewed during an upload. */
  async function prepare(request: HttpRequest, file: UploaderFile): Promise<void> {
    const { headers, onBeforeRequest, withCredentials } = settings().props.tusProps ?? {};
    const own = new Headers(typeof headers === 'function' ? headers(file) : headers);
    const token = new URL(request.getURL(), location.href).origin === location.origin && readCookie('x-csrf-token');
    if (token && !own.has('x-csrf-token')) own.set('x-csrf-token', token);
    for (const [name, value] of own) request.setHeader(name, value);
    request.getUnderlyingObject().withCredentials = Boolean(withCredentials);
    await onBeforeRequest?.(request, file);
  }

  function transferOf(file: UploaderFile): Transfer {
    return new Transfer(
      (request) => prepare(request, file),
      (method, url) => http.createRequest(method, url),
    );
  }

  /** A cancelled file's DELETE says nothing about the same file, chosen again. */
  function noteTrouble(request: HttpRequest, isTroubled: boolean): void {
    const sender = senders.get(request);
    if (sender && request.getMethod() !== 'DELETE') onTrouble(sender.id, isTroubled);
  }

  uppy.use(CancellingTus, {
    ...DEFAULTS,
    ...(settings().props.tusProps as object),
    headers: {},
    onBeforeRequest(request, file) {
      // A cancelled file has none any more, but still sends its DELETE.
      const transfer = (request.getMethod() !== 'DELETE' && transfers.get(file.id)) || transferOf(file);
      senders.set(request, { transfer, id: file.id });
      return transfer.beforeRequest(request);
    },
    async onAfterResponse(request, response) {
      const sender = senders.get(request);
      notify(() => settings().props.onAfterResponse?.(response.getUnderlyingObject()));
      await sender?.transfer.afterResponse(request, response);
      if (response.getStatus() < 300) noteTrouble(request, false);
    },
    onShouldRetry({ originalRequest }) {
      const again = senders.get(originalRequest)?.transfer.shouldRetry() ?? false;
      noteTrouble(originalRequest, again);
      return again;
    },
  });

  uppy.on('file-added', (file) => {
    transfers.set(file.id, transferOf(file));
    const { props } = settings();
    const endpoint = props.tusProps?.endpoint ?? endpointOf(props, (window as { blocklet?: Mounts }).blocklet);
    const tus = {
      endpoint: new URL(endpoint, document.baseURI).href,
      // Only a file's date tells it from another of its name and size, and a mere blob has none.
      ...(!(file.data instanceof File) && { storeFingerprintForResuming: false }),
    };
    uppy.setFileState(file.id, { tus });
  });
  uppy.on('file-removed', ({ id }) => {
    transfers.delete(id);
    onTrouble(id, false);
  });
  uppy.on('upload-error', (file) => {
    const transfer = file && transfers.get(file.id);
    if (!transfer) return;
    uppy.setFileState(file.id, { error: explain(transfer.reply, settings().texts) });
    onTrouble(file.id, false);
  });
  uppy.on('upload-success', (file, { uploadURL = '' }) => {
    const transfer = file && transfers.get(file.id);
    if (!file || !transfer?.reply || transfer.reported) return;
    transfer.reported = true;
    const { status, method, url, headers } = transfer.reply;
    const result = { data: bodyOf(transfer.reply), status, method, url, headers, file, uploadURL };
    // Until this event is over, Uppy takes the file's removal for a cancellation, and asks the server to delete it.
    queueMicrotask(() => notify(() => settings().props.onUploadFinish?.(result)));
  });

  const replyTo = ({ id }: UploaderFile) => transfers.get(id)?.reply;
  return {
    wasCutOff: (file: UploaderFile) => Boolean(file.error) && transfers.has(file.id) && !replyTo(file),
    wasRefused: (file: UploaderFile) =>
      Boolean(file.error) && !isPassing(replyTo(file)) && !isAboutLogin(replyTo(file)),
  };
}

/** An error in the app's callback is the app's, and must not make tus-js-client send a file again. */
export function notify(callback: () => unknown): void {
  try {
    callback();
  } catch (error) {
    reportError(error);
  }
}
