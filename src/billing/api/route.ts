import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Billing } from '../billing.ts';
import type { Mode } from '../data/tables.ts';
import type { Caller } from './caller.ts';

/**
 * - `staff`: signed calls, owners and admins.
 * - `customer`: any signed-in user too. The handler must narrow its answer with `customerScope`.
 * - `public`: anyone. It is for pages and their files, which hold nobody's data.
 */
export type Access = 'staff' | 'customer' | 'public';

export interface BillingRequest<Who = Caller> {
  billing: Billing;
  caller: Who;
  /** From the query's `livemode`; live if there is none. */
  livemode: Mode;
  /** Percent-decoded. */
  params: Record<string, string>;
  /** As `qs` reads it. */
  query: Record<string, unknown>;
  /** Read for every method, since the published client sends one with GET too. */
  body: Record<string, unknown>;
  req: IncomingMessage;
  res: ServerResponse;
}

interface RouteFor<Level extends Access, Who> {
  /** A route for GET answers HEAD too. */
  method: 'GET' | 'POST' | 'PUT';
  /** Such as `/api/meters/:id` or `/assets/*`. Of several that match, the most literal wins. */
  path: string;
  access: Level;
  /** Gives the JSON for a 200, or nothing if it writes to `res` itself. A refusal that it throws becomes `{error, code}`. */
  handle(request: BillingRequest<Who>): object | void | Promise<object | undefined> | Promise<void>;
}

export type Route = RouteFor<'public', undefined> | RouteFor<'staff' | 'customer', Caller>;
