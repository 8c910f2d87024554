import type { IncomingMessage } from 'node:http';
import type { ServiceContext } from './credentials.ts';

/** Gives the JSON of a 200 answer, or throws an `HttpError`. Each route authenticates its caller, as the ways differ. */
export type Route = (request: IncomingMessage, context: ServiceContext) => Promise<unknown>;
