import { locationOf } from './addresses.ts';
import type { Exchange } from './exchange.ts';
import { ERRORS, Server } from './libraries.ts';
import type { RequestStore } from './request-store.ts';
import type { Locker } from './types.ts';

/** The caller holds the real lock, and keeps it until the upload is finished. tus would let go before that. */
const ALREADY_LOCKED: Locker = { newLock: () => ({ lock: async () => {}, unlock: async () => {} }) };

const TUS_HEADER = /^(upload-|tus-|content-(type|length)$|origin$)/;
const ALLOWED_HEADERS = ['Idempotency-Key', 'X-CSRF-Token', 'X-Request-ID'];

/** Has tus handle the protocol. A failure is thrown, but for malformed headers, which tus answers at once. */
export async function askTus(exchange: Exchange, store: RequestStore, body?: ReadableStream): Promise<Response> {
  const { req, settings, method, id } = exchange;
  const { maxSize, allowedOrigins = [], allowedHeaders = [], exposedHeaders, allowedCredentials } = settings;
  let limit = 0;
  let failure: { error: unknown } | undefined;
  // A server is a few small objects. One for each request lets its options see the request that Express made.
  const server = new Server({
    path: '/',
    datastore: store,
    locker: ALREADY_LOCKED,
    maxSize: async (_request, uploadId) => {
      limit = typeof maxSize === 'function' ? await maxSize(req, uploadId) : maxSize;
      return limit;
    },
    namingFunction: () => id,
    getFileIdFromRequest: () => id,
    generateUrl: () => locationOf(req, id, settings),
    onResponseError: (_request, error) => {
      failure = { error };
      return { status_code: 500, body: '' };
    },
    allowedOrigins,
    allowedHeaders: [...ALLOWED_HEADERS, ...allowedHeaders],
    exposedHeaders,
    allowedCredentials,
  });

  const headers = new Headers();
  for (const [name, value] of Object.entries(req.headers)) if (TUS_HEADER.test(name)) headers.set(name, String(value));
  // A client that resumes cannot know whether its deferred length has arrived, and tus refuses to hear it twice.
  if (method === 'PATCH' && headers.get('upload-length') === String(store.record?.size))
    headers.delete('upload-length');

  const response = await server.handleWeb(new Request('http://localhost/', { method, headers, body, duplex: 'half' }));
  await store.writing;
  if (failure) throw withLimit(failure.error, store.record?.size, limit);
  return response;
}

/** tus says that a size is exceeded, but not which. */
function withLimit(error: unknown, declared: number | undefined, limit: number): unknown {
  const { body } = Object(error);
  if (body !== ERRORS.ERR_SIZE_EXCEEDED.body && body !== ERRORS.ERR_MAX_SIZE_EXCEEDED.body) return error;
  const exceeded =
    declared === undefined
      ? `the limit of ${limit} bytes. Send a smaller file, or have the app's owner raise maxSize`
      : `its declared length of ${declared} bytes. Start again with its true length`;
  return { status_code: 413, body: `The upload is larger than ${exceeded}.` };
}
