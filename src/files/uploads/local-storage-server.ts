import { rm } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { logger } from '../../sdk/logger.ts';
import type { AppRequest, AppResponse } from '../../sdk/middlewares/express-types.ts';
import { inCallback } from './callbacks.ts';
import { cleanUp } from './clean-up.ts';
import { download } from './download.ts';
import { REFUSALS, type Refusal, refusalFor } from './refusals.ts';
import { type Settings, settingsOf } from './settings.ts';
import type { LocalStorageOptions, LocalStorageServer } from './types.ts';
import { isUploadId } from './upload-id.ts';
import { withLock } from './with-lock.ts';

const HOUR_MS = 60 * 60 * 1000;
/** A process may not live for an hour. */
const FIRST_CLEAN_UP_MS = 10_000;

/**
 * Takes resumable uploads, by the tus protocol, into a folder.
 * @example
 * const uploads = initLocalStorageServer({
 *   path: join(env.dataDir, 'uploads'),
 *   onUploadFinish: (req, res, { id }) => ({ url: `/uploads/${id}` }),
 * });
 * app.use('/uploads', auth(), uploads.handle);
 */
export function initLocalStorageServer<
  Req extends IncomingMessage = AppRequest,
  Res extends ServerResponse = AppResponse,
>(options: LocalStorageOptions<Req, Res>): LocalStorageServer<Req | IncomingMessage, Res | ServerResponse> {
  const settings = settingsOf(options as LocalStorageOptions);
  let running: Promise<number> | undefined;
  const cleanUpExpiredUploads = (): Promise<number> => {
    running ??= cleanUp(settings).finally(() => {
      running = undefined;
    });
    return running;
  };
  const job = (): void =>
    void cleanUpExpiredUploads().catch((error) => logger.error('Cannot clean up uploads:', error));
  const timers = [setTimeout(job, FIRST_CLEAN_UP_MS).unref(), setInterval(job, HOUR_MS).unref()];

  return {
    handle: (req, res, next) => handle(req, res, next, settings).catch((error) => refuse(res, refusalFor(error))),
    delete: (id) => deleteUpload(id, settings),
    cleanUpExpiredUploads,
    close: () => timers.forEach(clearTimeout),
  };
}

async function handle(
  req: IncomingMessage,
  res: ServerResponse,
  next: (() => void) | undefined,
  settings: Settings,
): Promise<void> {
  const isDownload = req.method === 'GET' || (req.method === 'HEAD' && !req.headers['tus-resumable']);
  if (!isDownload) return (await import('./respond.ts')).respond(req, res, settings);
  if (await download(req, res, settings)) return;
  if (next) next();
  else refuse(res, REFUSALS.unknown);
}

async function deleteUpload(id: string, { folder, locker }: Settings): Promise<void> {
  if (!isUploadId(id)) throw new TypeError(`delete() takes the id of an upload, but got ${JSON.stringify(id)}.`);
  // A callback that deletes its own upload would wait for the lock that it holds. The record goes in a clean-up.
  if (inCallback.has(folder.publicPath(id))) return rm(folder.publicPath(id), { force: true });
  await withLock(locker, id, () => folder.remove(id));
}

function refuse(res: ServerResponse, { status_code, body }: Refusal): void {
  if (res.headersSent) res.destroy();
  else res.writeHead(status_code, { 'content-type': 'text/plain; charset=utf-8' }).end(body);
}
