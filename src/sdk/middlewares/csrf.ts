import type { IncomingMessage, ServerResponse } from 'node:http';
import type { TLSSocket } from 'node:tls';
import { parse as parseCookies } from 'cookie';
import { CSRF_NAME, csrfCookie, isSafeMethod } from '../../protocol/csrf-token.ts';
import { LOGIN_COOKIE } from '../../protocol/login-token.ts';
import { getCsrfSecret, sign, verify } from '../util/csrf.ts';
import type { AppRequest, AppResponse } from './express-types.ts';
import { sendError } from './http.ts';

export interface CsrfOptions<Req = IncomingMessage, Res = ServerResponse> {
  /** Runs on each GET. Default: sets the `x-csrf-token` cookie of the request's login. */
  generateToken?: (req: Req, res: Res) => unknown;
  /** Runs on each request that may change state, and refuses it by throwing or by giving `false`. */
  verifyToken?: (req: Req, res: Res) => unknown;
}

const CURE = `Reload the page, and send the value of the ${CSRF_NAME} cookie in a header of that name.`;

/**
 * Answers 403 to a state-changing request that has a login cookie but not the login's CSRF token.
 * @example
 * app.use(csrf());
 */
export function csrf<Req extends IncomingMessage = AppRequest, Res extends ServerResponse = AppResponse>(
  options: CsrfOptions<Req, Res> = {},
): (req: Req | IncomingMessage, res: Res | ServerResponse, next: () => void) => Promise<void> {
  const { generateToken = setTokenCookie, verifyToken = checkTokenHeader } = options as CsrfOptions;
  for (const [name, hook] of Object.entries({ generateToken, verifyToken })) {
    if (typeof hook !== 'function') throw new TypeError(`csrf(): ${name} must be a function.`);
  }

  return async (req, res, next) => {
    // So that a custom hook can build on the default.
    const { locals } = res as { locals?: object };
    if (locals) Object.assign(locals, { generateToken: setTokenCookie, verifyToken: checkTokenHeader });
    try {
      if (req.method === 'GET') await generateToken(req, res);
      else if (!isSafeMethod(req.method) && (await verifyToken(req, res)) === false) {
        throw new Error('The CSRF token is not valid.');
      }
    } catch (error) {
      if (!res.headersSent)
        sendError(res, 403, { code: 'csrf', error: error instanceof Error ? error.message : String(error) });
    }
    if (!res.headersSent) next();
  };
}

export default csrf;

function setTokenCookie(req: IncomingMessage, res: ServerResponse): void {
  const { [LOGIN_COOKIE]: login, [CSRF_NAME]: current } = parseCookies(req.headers.cookie ?? '');
  if (!login) return;
  const token = sign(getCsrfSecret(), login);
  if (token !== current) res.appendHeader('set-cookie', csrfCookie(token, isHttps(req)));
}

function checkTokenHeader(req: IncomingMessage): void {
  const { [LOGIN_COOKIE]: login, [CSRF_NAME]: cookie } = parseCookies(req.headers.cookie ?? '');
  // Without the cookie, a browser has no login to lend to another site's request.
  if (!login) return;
  const header = req.headers[CSRF_NAME];
  if (!cookie || !header) throw new Error(`The CSRF token is missing. ${CURE}`);
  const secret = getCsrfSecret();
  if (!verify(secret, header, login) || !verify(secret, cookie, login)) {
    throw new Error(`The CSRF token is not that of this login. ${CURE}`);
  }
}

function isHttps({ headers, socket }: IncomingMessage): boolean {
  if ((socket as TLSSocket).encrypted || headers['x-forwarded-proto'] === 'https') return true;
  return process.env.BLOCKLET_APP_URL === `https://${headers.host}`;
}
