// Who a request is from. Only a signature or a login token counts: the x-user-* headers prove nothing.
import type { ServerResponse } from 'node:http';
import { HttpError } from '../../http/http-error.ts';
import { isSafeMethod } from '../../protocol/csrf-token.ts';
import { isSignedCall } from '../../sdk/middlewares/check-call.ts';
import { readComponentCall, readLogin } from '../../sdk/middlewares/credentials.ts';
import { csrf } from '../../sdk/middlewares/csrf.ts';
import type { SdkRequest } from '../../sdk/middlewares/http.ts';

export interface Caller {
  did: string;
  /** A component, an owner or an admin. Anyone else sees only what is their own. */
  isStaff: boolean;
  /** What is stored as `created_via`. */
  via: 'api' | 'dashboard';
}

const STAFF_ROLES = ['owner', 'admin'];
const checkCsrf = csrf();

/** `req.body` must be set, since a signature covers it. */
export function identify(req: SdkRequest): Caller {
  const found = isSignedCall(req) ? readComponentCall(req) : readLogin(req);
  if (!found) throw new HttpError(401, 'Sign in, or send a signed call from a component.', 'unauthenticated');
  if (!('did' in found)) throw new HttpError(found.status, `${found.error}. ${found.reason}`, 'unauthenticated');
  if (found.method === 'componentCall') return { did: found.did, isStaff: true, via: 'api' };
  return { did: found.did, isStaff: STAFF_ROLES.includes(found.role ?? ''), via: 'dashboard' };
}

export function needsCsrfCheck(req: SdkRequest): boolean {
  return !isSignedCall(req) && !isSafeMethod(req.method);
}

/** If it gives false, the request has been answered. */
export async function passesCsrfCheck(req: SdkRequest, res: ServerResponse): Promise<boolean> {
  await checkCsrf(req, res, () => {});
  return !res.headersSent;
}
