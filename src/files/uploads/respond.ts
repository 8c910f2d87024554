// A tus request from start to end: find the upload, check who asks, lock it, let tus work, and finish it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { idIn, locationOf } from './addresses.ts';
import { askTus } from './ask-tus.ts';
import { exists } from './disk.ts';
import type { Exchange } from './exchange.ts';
import { finish } from './finish.ts';
import { newId } from './new-id.ts';
import { REFUSALS } from './refusals.ts';
import { type Reply, refusalReply, replyFrom, sendReply, withResult } from './reply.ts';
import { bodyOf, discardRest, stopBeforeTimeout } from './request-body.ts';
import { RequestStore } from './request-store.ts';
import type { Settings } from './settings.ts';
import type { UploadRecord } from './upload-record.ts';
import { withLock } from './with-lock.ts';

export async function respond(req: IncomingMessage, res: ServerResponse, settings: Settings): Promise<void> {
  const override = req.method === 'POST' && /^(PATCH|DELETE)$/.exec(String(req.headers['x-http-method-override']));
  const exchange: Exchange = {
    req,
    res,
    settings,
    method: override ? override[0] : `${req.method}`,
    id: '',
    user: undefined,
  };
  sendReply(res, await answer(exchange).catch((error) => refusalReply(exchange, error)));
  discardRest(req);
}

async function answer(exchange: Exchange): Promise<Reply> {
  const { req, res, settings, method } = exchange;
  if (!['POST', 'HEAD', 'PATCH', 'DELETE'].includes(method)) {
    if (method !== 'OPTIONS') throw REFUSALS.wrongMethod;
    return replyFrom(await askTus(exchange, new RequestStore(exchange)));
  }

  exchange.user = await settings.ownerOf(req);
  const id = method === 'POST' ? await newId(exchange) : idIn(req, settings);
  if (!id) throw REFUSALS.unknown;
  exchange.id = id;
  await settings.onIncomingRequest?.(req, res, id);
  if (res.headersSent) throw REFUSALS.unknown;
  // Before the lock too, or a stranger could interrupt the owner's request.
  if (method !== 'POST') checkOwner(exchange, await settings.folder.peek(id));

  const gone = new AbortController();
  res.once('close', () => gone.abort());
  const work = method === 'POST' ? create : resume;
  return withLock(settings.locker, id, (wanted) => work(exchange, wanted), gone.signal);
}

async function create(exchange: Exchange, wanted: AbortSignal): Promise<Reply> {
  const { req, settings, id } = exchange;
  const { folder } = settings;
  const isRepeatable = 'idempotency-key' in req.headers && !settings.namingFunction;
  const earlier = isRepeatable ? await folder.load(id) : undefined;
  if (earlier) return repeatCreation(exchange, earlier);
  if ((await folder.peek(id)) || (await exists(folder.publicPath(id)))) throw REFUSALS.idTaken;

  const store = new RequestStore(exchange);
  try {
    return await receive(exchange, store, wanted);
  } catch (error) {
    // The client has not learnt the address, so it cannot come back for this upload.
    if (store.record && !isRepeatable) await folder.removePending(id);
    throw error;
  }
}

/** Tells a client that has lost the answer to its POST how far the upload has come. */
async function repeatCreation(exchange: Exchange, record: UploadRecord): Promise<Reply> {
  const asHead = { ...exchange, method: 'HEAD' };
  const store = new RequestStore(asHead, record);
  const reply = await replyFrom(await askTus(asHead, store));
  if (reply.status >= 400) return reply;
  reply.headers.location = locationOf(exchange.req, exchange.id, exchange.settings);
  return finishIfComplete(exchange, store, { ...reply, status: 201 });
}

async function resume(exchange: Exchange, wanted: AbortSignal): Promise<Reply> {
  const record = await exchange.settings.folder.load(exchange.id);
  checkOwner(exchange, record);
  const store = new RequestStore(exchange, record);
  return exchange.method === 'PATCH' ? receive(exchange, store, wanted) : replyFrom(await askTus(exchange, store));
}

async function receive(exchange: Exchange, store: RequestStore, wanted: AbortSignal): Promise<Reply> {
  const { req, settings } = exchange;
  const stop = new AbortController();
  const giveWay = (): void => void setTimeout(() => stop.abort(), settings.lockDrainTimeout).unref();
  if (wanted.aborted) giveWay();
  else wanted.addEventListener('abort', giveWay);
  stopBeforeTimeout(req, stop);

  const hasBytes = req.headers['content-type'] === 'application/offset+octet-stream';
  const response = await askTus(exchange, store, hasBytes ? bodyOf(req, stop.signal) : undefined).finally(() =>
    stop.abort(),
  );
  const reply = await replyFrom(response);
  return reply.status < 400 ? finishIfComplete(exchange, store, reply) : reply;
}

async function finishIfComplete(exchange: Exchange, store: RequestStore, reply: Reply): Promise<Reply> {
  return store.record && (await store.hasAllBytes()) ? withResult(reply, await finish(exchange, store.record)) : reply;
}

/** To another user, the upload does not exist. */
function checkOwner({ user }: Exchange, record: UploadRecord | undefined): void {
  if (!record) throw REFUSALS.unknown;
  if (record.owner === undefined || record.owner === user) return;
  throw user === undefined ? REFUSALS.signedOut : REFUSALS.unknown;
}
