// What a part of the host declares in order to answer below /.well-known/service.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AppState } from '../app-state.ts';

/** `admin` lets owners in too. */
export type Access = 'public' | 'signed-in' | 'admin' | 'owner';

/** The user behind one of the host's own logins. */
export interface Caller {
  did: string;
  role: string;
  fullName: string;
  provider: string;
  loginId: string;
  /** When the user last proved who they are, in milliseconds. */
  signedInAt: number;
}

export function isAdmin(caller: Caller | undefined): boolean {
  return caller?.role === 'admin' || caller?.role === 'owner';
}

export interface RouteRequest<Who = Caller | undefined> {
  req: IncomingMessage;
  res: ServerResponse;
  /** Percent-decoded. What a final `*` matched is under `*`. */
  params: Record<string, string>;
  query: URLSearchParams;
  /** The JSON object that was sent, within the host's limits. Empty for GET. */
  body: Record<string, unknown>;
  caller: Who;
  /** The origin that the client used. */
  origin: string;
  /** The client's IP address. */
  address: string;
  state: AppState;
}

interface RouteFor<Level extends Access, Who> {
  /** A route for GET answers HEAD too. */
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Such as `/health`, `/api/users/:did` or `/assets/*`. Of several that match, the most literal wins. */
  path: string;
  access: Level;
  /** It changes nothing although its method is not GET, so it needs no CSRF token. */
  isReadOnly?: boolean;
  /**
   * Gives the JSON for a 200, or nothing if it writes to `res` itself.
   * An `HttpError` that it throws becomes `{error, code}`.
   */
  handle(request: RouteRequest<Who>): object | void | Promise<object | undefined> | Promise<void>;
}

export type Route = RouteFor<'public', Caller | undefined> | RouteFor<Exclude<Access, 'public'>, Caller>;
