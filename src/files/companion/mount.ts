import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Handler } from './load-companion.ts';

type Request = IncomingMessage & { query?: unknown; body?: unknown; _body?: boolean; session?: object };

/** Makes Companion's own Express 4 app a middleware for Express 4 and 5. */
export function mount(app: Handler): Handler {
  return (req: Request, res, next) => {
    // In Express 5 the query is a getter on the prototype, which Companion's app replaces.
    Object.defineProperty(req, 'query', { value: req.query, writable: true, configurable: true, enumerable: true });
    // This is how Companion's body parser knows that the app's has been at work.
    if (req.readableEnded && req.body !== undefined) req._body = true;
    // Every provider's routes ask for a session, though only those that sign in keep anything in it.
    const { session } = req;
    req.session ??= {};

    const prototypes = [Object.getPrototypeOf(req), Object.getPrototypeOf(res)];
    const { writeHead } = res;
    // A source that is refused or gone is not this server's fault, and Uppy would retry a 5xx.
    res.writeHead = ((status: number, ...rest: []) =>
      writeHead.call(res, status >= 500 ? 400 : status, ...rest)) as ServerResponse['writeHead'];

    app(req, res, (error) => {
      Object.setPrototypeOf(req, prototypes[0]);
      Object.setPrototypeOf(res, prototypes[1]);
      res.writeHead = writeHead;
      req.session = session;
      next(error);
    });
  };
}
