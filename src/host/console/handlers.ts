// The shape of the console's handlers, and what they share in reading a request.
import { z } from 'zod';
import { HttpError } from '../../http/http-error.ts';
import { parseInput } from '../../http/parse-input.ts';
import { messageOf } from '../host-error.ts';
import type { Caller, RouteRequest } from '../http/route.ts';
import { getComponent } from '../supervisor/find-component.ts';
import type { ConsoleApi, ConsoleStreams } from './api-types.ts';
import type { ConsoleContext } from './context.ts';

export type ConsoleRequest = RouteRequest<Caller>;

type Handler<Reply> = (request: ConsoleRequest, context: ConsoleContext) => Promise<Reply>;

/** One for every route that the API's types declare. */
export type Handlers = { [Name in keyof ConsoleApi]: Handler<ConsoleApi[Name]['reply']> } & {
  [Name in keyof ConsoleStreams]: Handler<void>;
};

export function wholeNumberParameter(max = Number.MAX_SAFE_INTEGER): z.ZodOptional<z.ZodType<number>> {
  return z.coerce.number().int().min(0).max(max).optional();
}

/** A parameter that is empty counts as absent. */
export function parseQuery<Schema extends z.ZodType>(schema: Schema, query: URLSearchParams): z.output<Schema> {
  return parseInput(schema, Object.fromEntries([...query].filter(([, value]) => value !== '')));
}

/** The name of the component in the path, or a 404. */
export function componentName({ params: { name = '' }, state }: ConsoleRequest): string {
  return orNotFound(() => getComponent(state.app.components, name)).name;
}

export function orNotFound<Found>(find: () => Found): Found {
  try {
    return find();
  } catch (error) {
    throw new HttpError(404, messageOf(error), 'not_found');
  }
}
