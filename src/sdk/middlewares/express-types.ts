// What callbacks are given, unless the compiler learns otherwise: Express's types in a project that has them, else Node's.
import type { IncomingMessage, ServerResponse } from 'node:http';

// biome-ignore lint/suspicious/noTsIgnore: The import fails only without Express's types. This form of comment reaches the declarations.
/** @ts-ignore */
type FromExpress = [import('express').Request, import('express').Response];

/** A type that cannot be found takes any value. */
type HasExpress = [unknown, unknown] extends FromExpress ? false : true;

export type AppRequest = HasExpress extends true ? FromExpress[0] : IncomingMessage;
export type AppResponse = HasExpress extends true ? FromExpress[1] : ServerResponse;
