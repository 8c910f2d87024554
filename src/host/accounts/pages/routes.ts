// Only this file of the pages is loaded before one of them is asked for.
import { findInside } from '../../../files/server/find-inside.ts';
import { sendFile } from '../../../files/server/send-file.ts';
import { packageFile } from '../../../protocol/package-file.ts';
import { refuse } from '../../gateway/refusal-page.ts';
import { NOT_FOUND } from '../../gateway/refusals.ts';
import type { Route, RouteRequest } from '../../http/route.ts';
import { PAGES } from '../api-types.ts';
import { safeRedirect } from '../origins.ts';
import type { PageName } from './page-data.ts';

export const PAGE_ROUTES: Route[] = [
  { method: 'GET', path: PAGES.signIn, access: 'public', handle: signIn },
  { method: 'GET', path: PAGES.join, access: 'public', handle: page('join') },
  { method: 'GET', path: PAGES.reset, access: 'public', handle: page('reset') },
  { method: 'GET', path: PAGES.profile, access: 'signed-in', handle: page('profile') },
  { method: 'GET', path: '/static/:file', access: 'public', handle: sendBuiltFile },
];

async function signIn(request: RouteRequest): Promise<void> {
  const { res, query, caller, origin } = request;
  if (!caller || query.has('again')) return page('signIn')(request);
  const location = safeRedirect(query.get('redirect') || '/', origin);
  res.writeHead(302, { location, 'cache-control': 'no-store', 'content-length': 0 }).end();
}

function page(name: PageName): (request: RouteRequest) => Promise<void> {
  return async ({ res, query, state }) => (await import('./send-page.ts')).sendPage(res, name, query, state);
}

async function sendBuiltFile({ req, res, params }: RouteRequest): Promise<void> {
  const { file = '' } = params;
  const found = /^[\w-]+\.\w+$/.test(file) ? findInside(packageFile('dist/browser'), file) : undefined;
  if (!found?.stats.isFile() || !(await sendFile(req, res, found))) refuse(res, NOT_FOUND);
}
