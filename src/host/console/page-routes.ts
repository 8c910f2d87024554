// Nothing else of the page is loaded before it is asked for.
import type { Route, RouteRequest } from '../http/route.ts';
import { CONSOLE_PAGE } from './api-types.ts';

/** Every address below the console's is the same page, whose script reads the rest. */
export const CONSOLE_PAGE_ROUTES: Route[] = [
  { method: 'GET', path: `${CONSOLE_PAGE.path}/*`, access: 'admin', handle: sendConsole },
];

async function sendConsole(request: RouteRequest): Promise<void> {
  (await import('./send-console.ts')).sendConsole(request);
}
