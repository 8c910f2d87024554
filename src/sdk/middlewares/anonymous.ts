import type { IncomingMessage } from 'node:http';

/** The requests in which `session()` found no user, each with the reason if it had a credential. For `auth()`. */
export const anonymousRequests: WeakMap<IncomingMessage, string | undefined> = new WeakMap();
