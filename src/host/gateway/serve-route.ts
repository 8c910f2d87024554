// The one way into the routes below /.well-known/service: access, CSRF and JSON limits are settled here.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { HttpError } from '../../http/http-error.ts';
import { readJson } from '../../http/read-json.ts';
import type { RouteTable } from '../../http/route-table.ts';
import { sendJson } from '../../http/send-json.ts';
import { CSRF_NAME } from '../../protocol/csrf-token.ts';
import type { AppState } from '../app-state.ts';
import { type Access, type Caller, isAdmin, type Route, type RouteRequest } from '../http/route.ts';
import { clientAddress, isHttps, publicOrigin } from './client-address.ts';
import type { ClientRequest } from './client-request.ts';
import { deny } from './deny.ts';
import { refuse } from './refusal-page.ts';
import { NOT_FOUND, wrongMethod } from './refusals.ts';
import type { RequestTarget } from './request-target.ts';
import type { Visit } from './visit.ts';

export interface ServiceCall {
  target: RequestTarget;
  visit: Visit;
  /** What follows /.well-known/service. */
  path: string;
}

export interface ServiceContext {
  table: RouteTable<Route>;
  trustProxy: boolean;
  state: AppState;
}

const ADMITS: Record<Access, (caller?: Caller) => boolean> = {
  public: () => true,
  'signed-in': (caller) => caller !== undefined,
  admin: isAdmin,
  owner: (caller) => caller?.role === 'owner',
};

export async function serveRoute(
  req: ClientRequest,
  res: ServerResponse,
  { target, visit, path }: ServiceCall,
  { table, trustProxy, state }: ServiceContext,
): Promise<void> {
  const matches = table.match(path);
  const match = matches.find(({ route }) => route.method === (req.isRead ? 'GET' : req.method));
  if (!match) return refuse(res, matches[0] ? wrongMethod(matches.map(({ route }) => route.method)) : NOT_FOUND);

  const { route, params } = match;
  const { caller } = visit;
  if (!ADMITS[route.access](caller)) return deny(req, res, target, caller !== undefined, state);

  const from = clientAddress(req, target.host, trustProxy);
  const origin = publicOrigin(req, from, state.env.appUrl);
  try {
    if (!req.isRead) checkCsrf(req, route, visit, origin);
    const body = req.isRead ? {} : await readBody(req, res);
    const query = new URLSearchParams(target.query);
    const request = { req, res, params, query, body, caller, origin, address: from.client, state };
    const reply = await route.handle(request as RouteRequest<Caller>);
    if (!reply || res.headersSent) return;
    // Only here, where no cache keeps the reply.
    if (visit.newCookies && !res.hasHeader('set-cookie'))
      res.setHeader('set-cookie', visit.newCookies(isHttps(origin)));
    sendJson(res, 200, reply);
  } catch (error) {
    if (!(error instanceof HttpError) || res.headersSent) throw error;
    const { field, retryAfter } = error.details;
    if (retryAfter) res.setHeader('retry-after', retryAfter);
    sendJson(res, error.status, { error: error.message, code: error.code, field });
  }
}

/** The first check also covers signing in, for which there is no token yet. */
function checkCsrf(req: IncomingMessage, route: Route, visit: Visit, origin: string): void {
  if (isFromAnotherOrigin(req, origin)) {
    throw new HttpError(403, "This request came from another site. Use the app's own pages.", 'csrf');
  }
  if (visit.lacksCsrfToken && route.access !== 'public' && !route.isReadOnly) {
    const message = `The CSRF token is missing or wrong. Send the value of the ${CSRF_NAME} cookie in a header of that name.`;
    throw new HttpError(403, message, 'csrf');
  }
}

/** Browsers send the first header only to secure origins. A client that sends neither is no browser. */
function isFromAnotherOrigin({ headers }: IncomingMessage, origin: string): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return headers.origin !== undefined && headers.origin !== origin;
}

async function readBody(req: ClientRequest, res: ServerResponse): Promise<Record<string, unknown>> {
  if (!req.hasBody) return {};
  // No form on another site can send this type.
  if (!/^application\/json\s*(?:;|$)/i.test(req.headers['content-type'] ?? '')) {
    throw new HttpError(415, 'The body must be JSON, sent with "content-type: application/json".', 'json_required');
  }
  if (req.awaitsContinue) res.writeContinue();
  return readJson(req);
}
