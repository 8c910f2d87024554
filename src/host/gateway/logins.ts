// What the gateway needs to know about the logins that the host has issued. The accounts folder provides it.
import type { Login } from '../../protocol/login-token.ts';
import type { Caller } from '../http/route.ts';

/** A login that has not ended, with its user as they are now. */
export interface LiveLogin {
  caller: Caller;
  claims: Login;
  /** The newest token. It may be handed out only until `renewAt`. */
  token: string;
  csrfToken: string;
  renewAt: number;
  /** When the login ends however much it is used. */
  endsAt: number;
  hasRefreshToken(given: string): boolean;
  /** True for those of the login's earlier tokens too. */
  hasCsrfToken(given: string): boolean;
}

export type FoundLogin = LiveLogin | undefined;

export interface Logins {
  /**
   * Gives no promise for a login that it has seen before, whether that is live or not.
   * @param tokenExpiresAt Of the token that names the login, which shows if it has been renewed since.
   */
  find(id: string, tokenExpiresAt?: number): FoundLogin | Promise<FoundLogin>;
  /** Issues the next token, if one is due. Requests that ask together get the same one. */
  renew(id: string): Promise<FoundLogin>;
  /** False once anything about the login has changed. */
  isCurrent(login: LiveLogin): boolean;
  /** Calls `onEnd` when the login ends or its role changes, unless the function that it gives has been called. */
  watch(caller: Caller, onEnd: () => void): () => void;
}

export const NO_LOGINS: Logins = {
  find: () => undefined,
  renew: async () => undefined,
  isCurrent: () => false,
  watch: () => () => {},
};
