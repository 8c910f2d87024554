// What the gateway needs to know about logins. The accounts folder provides it.
import type { IncomingMessage } from 'node:http';
import type { Caller } from '../http/route.ts';

/** Who a request is from. */
export interface Visit {
  /** Set for a login that the host issued. */
  caller?: Caller;
  /** The login came in a cookie, and the request lacks its CSRF token. */
  lacksCsrfToken?: boolean;
}

export type Identify = (req: IncomingMessage, query: string) => Visit | Promise<Visit>;
