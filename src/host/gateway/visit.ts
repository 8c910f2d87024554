import type { Login } from '../../protocol/login-token.ts';
import type { Caller } from '../http/route.ts';

/** Who a request is from, and what components may see of its credentials. */
export interface Visit {
  /** Also set for a token that a component has signed. */
  login?: Login;
  /** Set only for a login that the host issued. */
  caller?: Caller;
  /** The login came in a cookie, and the request lacks its CSRF token. */
  lacksCsrfToken?: boolean;
  /** These four replace what the client sent. */
  cookie: string | undefined;
  authorization: string | undefined;
  csrfToken: string | undefined;
  query: string;
  /** Present if the browser's cookies are behind. Gives the `Set-Cookie` values, when the reply is ready for them. */
  newCookies?: (isHttps: boolean) => string[];
}
