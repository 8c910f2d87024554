// Only this file of the pages is loaded before one of them is asked for.
import { findInside } from '../../../files/find-inside.ts';
import { sendFile } from '../../../files/send-file.ts';
import { packageFile } from '../../../protocol/package-file.ts';
import { refuse } from '../../gateway/refusal-page.ts';
import { NOT_FOUND } from '../../gateway/refusals.ts';
import type { Route, RouteRequest } from '../../http/route.ts';
import { PAGES } from '../api-types.ts';
import type { PageName } from './page-data.ts';

export const PAGE_ROUTES: Route[] = [
  { method: 'GET', path: PAGES.signIn, access: 'public', handle: page('signIn') },
  { method: 'GET', path: PAGES.join, access: 'public', handle: page('join') },
  { method: 'GET', path: PAGES.reset, access: 'public', handle: page('reset') },
  { method: 'GET', path: PAGES.profile, access: 'signed-in', handle: page('profile') },
  { method: 'GET', path: '/static/:file', access: 'public', handle: sendBuiltFile },
];

function page(name: PageName): (request: RouteRequest) => Promise<void> {
  return async ({ res, query, state }) => (await import('./send-page.ts')).sendPage(res, name, query, state);
}

async function sendBuiltFile({ req, res, params }: RouteRequest): Promise<void> {
  const found = await findInside(packageFile('dist/browser'), params.file ?? '');
  if (found?.stats.isFile()) await sendFile(req, res, found);
  else refuse(res, NOT_FOUND);
}
