// What the published client can ask for, and Blockyard does not do.
import { HttpError } from '../../http/http-error.ts';
import type { BillingRequest } from './route.ts';

const HINTS: [path: RegExp, hint: string][] = [
  [/^\/api\/webhook/, 'Subscribe to the credit events on the event bus instead.'],
  [/^\/api\/subscriptions\/[^/]+\/recover$/, 'A canceled subscription stays canceled. Create a new one.'],
  [/^\/api\/customers\/[^/]+\/overdue/, 'It has no invoices. meterEvents.pendingAmount gives what a customer owes.'],
];

const GENERAL_HINT = 'Its billing meters usage and keeps credit, and takes no payments. See docs/billing.md.';

/** A 4xx, because the published client would repeat a 501. */
export function noSuchRoute(method: string, path: string): HttpError {
  const hint = HINTS.find(([pattern]) => pattern.test(path))?.[1] ?? GENERAL_HINT;
  return new HttpError(404, `Blockyard lacks ${method} ${path.slice(0, 200)}. ${hint}`, 'not_supported');
}

/** For a path that would otherwise be taken for an id. */
export function refuseAsLacking({ req }: BillingRequest): never {
  throw noSuchRoute(req.method ?? '', req.url?.split('?')[0] ?? '');
}
