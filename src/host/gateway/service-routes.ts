// The gateway's own routes below /.well-known/service.
import { findInside } from '../../files/find-inside.ts';
import { sendFile } from '../../files/send-file.ts';
import type { App } from '../../manifest/app.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import type { Route, RouteRequest } from '../http/route.ts';
import { sendJson } from '../http/send-json.ts';
import { refuse } from './refusal-page.ts';
import { NOT_FOUND } from './refusals.ts';

const LOGO_PATH = '/blocklet/logo';

export function gatewayRoutes(isStopping: () => boolean): Route[] {
  return [
    { method: 'GET', path: '/health', access: 'public', handle: (request) => sendHealth(request, isStopping()) },
    { method: 'GET', path: LOGO_PATH, access: 'public', handle: sendLogo },
  ];
}

/** Empty for an app without a logo. */
export function logoUrl({ manifest: { logo } }: App): string {
  if (!logo) return '';
  return /^https?:\/\//i.test(logo) ? logo : SERVICE_PATH + LOGO_PATH;
}

function sendHealth({ res, state }: RouteRequest, isStopping: boolean): void {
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

async function sendLogo({ req, res, state: { app } }: RouteRequest): Promise<void> {
  const found = app.manifest.logo ? await findInside(app.dir, app.manifest.logo) : undefined;
  if (!found?.stats.isFile()) return refuse(res, NOT_FOUND);
  // An SVG that is opened on its own could otherwise run script on the app's origin.
  res.setHeader('content-security-policy', 'sandbox');
  await sendFile(req, res, found);
}
