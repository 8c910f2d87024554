import { anonymousRequests } from './anonymous.ts';
import {
  type CredentialReader,
  readComponentCall,
  readLogin,
  refuseAccessKey,
  signedTokenReader,
} from './credentials.ts';
import { type Middleware, type SdkRequest, sendRefusal } from './http.ts';

export type { Middleware, SdkRequest, SessionUser } from './http.ts';

export interface SessionOptions {
  /** Accepts a login, from a bearer token, the `login_token` cookie or the query's `access_token`. Default: true. */
  loginToken?: boolean;
  /** Accepts signed calls from the app's components. Body parsers must come first. Default: false. */
  componentCall?: boolean;
  /** Accepts a token of the app's key in the query. Default: false. */
  signedToken?: boolean;
  /** The parameter for `signedToken`. Default: `__jwt`. */
  signedTokenKey?: string;
  /** Answers 401 to a bad credential. A request with none still passes; `auth()` stops those. Default: false. */
  strictMode?: boolean;
  /** Blockyard lacks access keys: with this set, a request that has one gets a 401 that says so. */
  accessKey?: boolean;
}

/**
 * Sets `req.user` from the first credential that proves one.
 * @example
 * app.use(express.json(), session({ componentCall: true }));
 */
export function session(options: SessionOptions = {}): Middleware {
  const { loginToken = true, componentCall, signedToken, signedTokenKey = '__jwt', strictMode, accessKey } = options;
  const readers: CredentialReader[] = [];
  if (loginToken) readers.push(readLogin);
  if (accessKey) readers.push(refuseAccessKey);
  if (componentCall) readers.push(readComponentCall);
  if (signedToken) readers.push(signedTokenReader(signedTokenKey));

  return (req: SdkRequest, res, next) => {
    let reason: string | undefined;
    for (const read of readers) {
      const result = read(req);
      if (!result) continue;
      if ('did' in result) {
        req.user = result;
        return next();
      }
      if (strictMode || result.isFinal) return sendRefusal(res, result);
      reason = `${result.error}. ${result.reason}`;
    }
    anonymousRequests.set(req, reason);
    next();
  };
}

export { session as sessionMiddleware };
export default session;
