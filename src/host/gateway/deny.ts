import type { ServerResponse } from 'node:http';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { PAGES } from '../accounts/api-types.ts';
import type { ClientRequest } from './client-request.ts';
import { refuse, wantsPage } from './refusal-page.ts';
import { FORBIDDEN, UNAUTHENTICATED } from './refusals.ts';
import { encodeText, type RequestTarget } from './request-target.ts';

/** A browser that is not signed in goes to the sign-in page and comes back. Anything else gets 401 or 403. */
export function deny(req: ClientRequest, res: ServerResponse, target: RequestTarget, isSignedIn: boolean): void {
  const signIn = `${SERVICE_PATH}${PAGES.signIn}?redirect=${encodeText(target.path + target.query)}`;
  if (isSignedIn) refuse(res, { ...FORBIDDEN, link: { href: `${signIn}&again=1`, text: 'Sign in as someone else' } });
  else if (!req.isRead || req.takeSocket || !wantsPage(req)) refuse(res, UNAUTHENTICATED);
  else res.writeHead(302, { location: signIn, 'cache-control': 'no-store', 'content-length': 0 }).end();
}
