// The gateway's own routes below /.well-known/service.
import { findInside } from '../../files/server/find-inside.ts';
import { sendFile } from '../../files/server/send-file.ts';
import { sendJson } from '../../http/send-json.ts';
import type { App } from '../../manifest/app.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import type { Route, RouteRequest } from '../http/route.ts';
import { iconRoute } from '../icons/route.ts';
import { refuse } from './refusal-page.ts';
import { NOT_FOUND } from './refusals.ts';

const LOGO_PATH = '/blocklet/logo';

interface Condition {
  isStopping: boolean;
  /** The names of the services that the host cannot reach. */
  outages: string[];
}

export function gatewayRoutes(condition: () => Condition): Route[] {
  return [
    { method: 'GET', path: '/health', access: 'public', handle: (request) => sendHealth(request, condition()) },
    { method: 'GET', path: LOGO_PATH, access: 'public', handle: sendLogo },
    iconRoute(),
  ];
}

/** Empty for an app without a logo. */
export function logoUrl({ manifest: { logo } }: App): string {
  if (!logo) return '';
  return /^https?:\/\//i.test(logo) ? logo : SERVICE_PATH + LOGO_PATH;
}

function sendHealth({ res, state }: RouteRequest, { isStopping, outages }: Condition): void {
  // An outage hits every host, and a balancer that removed them all would end what still works. So it is no 503.
  const notes = outages.length > 0 ? { outages } : undefined;
  const reasons = state.components
    .filter(({ shouldRun, status }) => shouldRun && status !== 'running')
    .map(({ component, status, reason }) => ({ component: component.name, status, reason }));
  if (isStopping) sendJson(res, 503, { error: 'The app is stopping.', code: 'stopping', reasons: [], ...notes });
  else if (reasons.length === 0) sendJson(res, 200, { status: notes ? 'degraded' : 'ok', ...notes });
  else {
    const error = `Not running: ${reasons.map(({ component }) => component).join(', ')}.`;
    sendJson(res, 503, { error, code: 'not_ready', reasons, ...notes });
  }
}

async function sendLogo({ req, res, state: { app } }: RouteRequest): Promise<void> {
  const found = app.manifest.logo ? findInside(app.dir, app.manifest.logo) : undefined;
  // An SVG that is opened on its own could otherwise run script on the app's origin.
  if (!found?.stats.isFile() || !(await sendFile(req, res, found, { isUntrusted: true }))) refuse(res, NOT_FOUND);
}
