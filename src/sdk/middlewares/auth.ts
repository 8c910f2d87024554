import { logger } from '../logger.ts';
import { anonymousRequests } from './anonymous.ts';
import { isSignedCall } from './check-call.ts';
import { type Middleware, type SdkRequest, type SessionUser, sendError } from './http.ts';
import { user } from './user.ts';

export interface AuthOptions {
  /** The user must have one of these roles. A signed call has the role `component`. */
  roles?: string[];
  /** The user must have verified all of these. */
  kyc?: ('email' | 'phone')[];
  /** The user must have been identified in one of these ways. */
  methods?: (SessionUser['method'] | 'accessKey')[];
  /** Blockyard lacks permissions: with this set, every request is refused. */
  permissions?: string[];
}

const NO_PERMISSIONS = 'Blockyard lacks permissions, so auth({ permissions }) refuses everyone. Use auth({ roles }).';
const CALLS_ARE_OFF = 'To accept signed calls, put session({ componentCall: true }) before auth().';

/**
 * Answers 401 without a user, and 403 to one who does not qualify. With no `session()` before it, it reads the login.
 * @example
 * app.delete('/api/photos/:id', auth({ roles: ['owner', 'admin'] }), removePhoto);
 */
export function auth(options: AuthOptions = {}): Middleware {
  checkOptions(options);
  if (options.permissions) logger.warn(NO_PERMISSIONS);
  const identify = user();

  return (req: SdkRequest, res, next) =>
    identify(req, res, () => {
      if (!req.user?.did) {
        const reason = anonymousRequests.get(req) ?? (isSignedCall(req) ? CALLS_ARE_OFF : undefined);
        return sendError(res, 401, { code: 'forbidden', error: 'not authorized', reason });
      }
      const objection = findObjection(req.user, options);
      if (objection) return sendError(res, 403, { code: 'forbidden', ...objection });
      next();
    });
}

export { auth as authMiddleware };
export default auth;

function findObjection(who: SessionUser, options: AuthOptions): { error: string; reason?: string } | undefined {
  const { roles, permissions, kyc, methods } = options;
  if (roles && (who.role === undefined || !roles.includes(who.role))) return { error: 'no permission' };
  if (permissions) return { error: 'no permission', reason: NO_PERMISSIONS };
  if (kyc?.some((kind) => !who[`${kind}Verified`])) return { error: 'kyc required' };
  if (methods && !methods.includes(who.method)) return { error: 'auth method not allowed' };
  return undefined;
}

/** A misspelled option, or a bare list of roles, would otherwise admit every user. */
function checkOptions(options: AuthOptions): void {
  const names = ['roles', 'kyc', 'methods', 'permissions'];
  for (const [name, value] of Object.entries(options)) {
    // `getClient` is the published SDK's way to look permissions up.
    if (value === undefined || name === 'getClient') continue;
    if (!names.includes(name)) throw new TypeError(`auth() has no option "${name}". It takes { ${names.join(', ')} }.`);
    if (!Array.isArray(value)) throw new TypeError(`auth(): ${name} must be an array.`);
  }
}
