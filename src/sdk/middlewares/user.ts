import { anonymousRequests } from './anonymous.ts';
import { readLogin } from './credentials.ts';
import type { Middleware, SdkRequest } from './http.ts';

/** Sets `req.user` from the login token, unless an earlier middleware has decided. It never refuses a request. */
export function user(): Middleware {
  return (req: SdkRequest, _res, next) => {
    const result = req.user || anonymousRequests.has(req) ? undefined : readLogin(req);
    if (result && 'did' in result) req.user = result;
    next();
  };
}

export { user as userMiddleware };
export default user;
