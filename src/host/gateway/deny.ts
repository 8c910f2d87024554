import type { ServerResponse } from 'node:http';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { PAGES } from '../accounts/api-types.ts';
import type { AppState } from '../app-state.ts';
import type { ClientRequest } from './client-request.ts';
import { refuse, wantsPage } from './refusal-page.ts';
import { FORBIDDEN, UNAUTHENTICATED } from './refusals.ts';
import { encodeText, type RequestTarget } from './request-target.ts';

/** A browser that is not signed in goes to the sign-in page and comes back. Anything else gets 401 or 403. */
export function deny(
  req: ClientRequest,
  res: ServerResponse,
  target: RequestTarget,
  isSignedIn: boolean,
  state: AppState,
): Promise<void> | void {
  if (!req.isRead || req.takeSocket || !wantsPage(req)) return refuse(res, isSignedIn ? FORBIDDEN : UNAUTHENTICATED);
  if (isSignedIn) {
    const query = new URLSearchParams(target.query);
    return import('../accounts/pages/send-page.ts').then(({ sendPage }) => sendPage(res, 'noAccess', query, state));
  }
  const signIn = `${SERVICE_PATH}${PAGES.signIn}?redirect=${encodeText(target.path + target.query)}`;
  res.writeHead(302, { location: signIn, 'cache-control': 'no-store', 'content-length': 0 }).end();
}
