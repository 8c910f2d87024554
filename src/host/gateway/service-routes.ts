// What the host itself answers below /.well-known/service.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { findInside } from '../../files/find-inside.ts';
import { sendFile } from '../../files/send-file.ts';
import type { App } from '../../manifest/app.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import type { AppState } from '../app-state.ts';
import { sendJson } from '../http/send-json.ts';
import { refuse } from './refusal-page.ts';
import { NOT_FOUND, READ_ONLY } from './refusals.ts';

export interface ServiceContext {
  state: AppState;
  isStopping: boolean;
}

type ServiceRoute = (req: IncomingMessage, res: ServerResponse, context: ServiceContext) => void | Promise<void>;

const LOGO_PATH = '/blocklet/logo';

/** By method and path. A route for GET answers HEAD too. */
const ROUTES = new Map<string, ServiceRoute>([
  ['GET /health', sendHealth],
  [`GET ${LOGO_PATH}`, sendLogo],
]);

export async function serveService(
  req: IncomingMessage,
  res: ServerResponse,
  path: string,
  context: ServiceContext,
): Promise<void> {
  const route = ROUTES.get(`${req.method === 'HEAD' ? 'GET' : req.method} ${path}`);
  if (route) await route(req, res, context);
  else refuse(res, ROUTES.has(`GET ${path}`) ? READ_ONLY : NOT_FOUND);
}

/** Empty for an app without a logo. */
export function logoUrl({ manifest: { logo } }: App): string {
  if (!logo) return '';
  return /^https?:\/\//i.test(logo) ? logo : SERVICE_PATH + LOGO_PATH;
}

function sendHealth(_req: IncomingMessage, res: ServerResponse, { state, isStopping }: ServiceContext): void {
  const reasons = state.components
    .filter(({ shouldRun, status }) => shouldRun && status !== 'running')
    .map(({ component, status, reason }) => ({ component: component.name, status, reason }));
  if (isStopping) sendJson(res, 503, { error: 'The app is stopping.', code: 'stopping', reasons: [] });
  else if (reasons.length === 0) sendJson(res, 200, { status: 'ok' });
  else {
    const error = `Not running: ${reasons.map(({ component }) => component).join(', ')}.`;
    sendJson(res, 503, { error, code: 'not_ready', reasons });
  }
}

async function sendLogo(req: IncomingMessage, res: ServerResponse, { state: { app } }: ServiceContext): Promise<void> {
  const found = app.manifest.logo ? await findInside(app.dir, app.manifest.logo) : undefined;
  if (!found?.stats.isFile()) return refuse(res, NOT_FOUND);
  // An SVG that is opened on its own could otherwise run script on the app's origin.
  res.setHeader('content-security-policy', 'sandbox');
  await sendFile(req, res, found);
}
