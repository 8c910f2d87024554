import type { IncomingMessage } from 'node:http';
import type { EventBus } from '../../host/events/event-bus.ts';
import type { ServiceContext } from './credentials.ts';

export interface RouteContext extends ServiceContext {
  events: EventBus;
}

/** Gives the JSON of a 200 answer, or throws an `HttpError`. Each route authenticates its caller, as the ways differ. */
export type Route = (request: IncomingMessage, context: RouteContext) => Promise<unknown>;
