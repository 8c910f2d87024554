// The one way into billing's routes: access, CSRF, the JSON limits and the mode are settled here.
import type { RequestListener, ServerResponse } from 'node:http';
import { HttpError } from '../../http/http-error.ts';
import { readJson } from '../../http/read-json.ts';
import { type RouteMatch, RouteTable } from '../../http/route-table.ts';
import { sendJson } from '../../http/send-json.ts';
import { parseWholeQuery } from '../../protocol/query.ts';
import { logger } from '../../sdk/logger.ts';
import type { SdkRequest } from '../../sdk/middlewares/http.ts';
import { isDiskFull } from '../../store/disk-full.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import type { Billing } from '../billing.ts';
import { identify, needsCsrfCheck, passesCsrfCheck } from './caller.ts';
import { describeRefusal } from './describe-refusal.ts';
import { checkStorable } from './input.ts';
import { noSuchRoute } from './lacking.ts';
import { checkSameMode, readMode } from './mode.ts';
import type { BillingRequest, Route } from './route.ts';
import { ROUTES } from './routes.ts';

const TABLE = new RouteTable(ROUTES);
const UNAVAILABLE = {
  error: "Billing's database is away or too busy. Send the same request again in a moment.",
  code: 'store_unavailable',
};
const DISK_FULL = {
  status: 503,
  error: "Billing's disk is full. Send the same request again once there is room.",
  code: 'disk_full',
};
const INTERNAL = { status: 500, error: 'Billing failed. Its log has the cause.', code: 'internal' };

export function serve(billing: Billing): RequestListener {
  return (req, res) => void answer(billing, req, res).catch((error: unknown) => sendFailure(req, res, error));
}

export const refuseAsUnavailable: RequestListener = (_req, res) => {
  res.setHeader('retry-after', '1');
  sendJson(res, 503, UNAVAILABLE);
};

async function answer(billing: Billing, req: SdkRequest, res: ServerResponse): Promise<void> {
  const [path, queryText] = splitUrl(req.url ?? '/');
  const { route, params } = findRoute(req.method === 'HEAD' ? 'GET' : (req.method ?? ''), path);
  const body = await readJson(req);
  req.body = body;

  const caller = route.access === 'public' ? undefined : identify(req);
  if (route.access === 'staff' && !caller?.isStaff) {
    throw new HttpError(403, "This is for the app's owner, admins and components.", 'forbidden');
  }
  if (needsCsrfCheck(req) && !(await passesCsrfCheck(req, res))) return;

  const query = readQuery(queryText);
  checkStorable(params);
  const livemode = readMode(query.livemode);
  checkSameMode(body, livemode);
  const request = { billing, caller, livemode, params, query, body, req, res };
  const reply = await (route as Route & { access: 'staff' }).handle(request as BillingRequest);
  if (reply) sendJson(res, 200, reply);
}

function splitUrl(url: string): [path: string, query: string] {
  const mark = url.indexOf('?');
  return mark < 0 ? [url, ''] : [url.slice(0, mark), url.slice(mark + 1)];
}

function findRoute(method: string, path: string): RouteMatch<Route> {
  const match = TABLE.match(path).find(({ route }) => route.method === method);
  if (!match) throw noSuchRoute(method, path);
  return match;
}

function readQuery(text: string): Record<string, unknown> {
  const query = parseWholeQuery(text);
  if (query) return query as Record<string, unknown>;
  throw new HttpError(
    400,
    'The query has too many parameters, or a name that is empty, reserved or has stray brackets.',
    'invalid_request',
  );
}

function sendFailure(req: SdkRequest, res: ServerResponse, error: unknown): void {
  if (isStoreUnavailable(error) && !res.headersSent) return void refuseAsUnavailable(req, res);
  const refusal = describeRefusal(error);
  // Without the query, which may hold a login token.
  if (!refusal) logger.error(`${req.method} ${splitUrl(req.url ?? '')[0]} failed:`, error);
  if (res.headersSent) return void res.destroy();
  const { status, ...body } = refusal ?? (isDiskFull(error) ? DISK_FULL : INTERNAL);
  sendJson(res, status, body);
}
