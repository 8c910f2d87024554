import { HttpError } from '../../http/http-error.ts';
import { isSameSecret } from '../../identity/encoding.ts';
import type { ConsoleContext } from '../console/context.ts';
import { LogUnavailableError } from '../events/event-log.ts';
import { HostError } from '../host-error.ts';
import { isAdmin, type Route, type RouteRequest } from '../http/route.ts';
import { PROMETHEUS_TYPE, prometheusText } from './prometheus.ts';

const TOKEN_VARIABLE = 'BLOCKYARD_METRICS_TOKEN';
const STRONG_TOKEN = /^[!-~]{24,}$/;

/** For owners and admins, and for a scraper that has the token, since a login would expire. */
export function metricsRoute(parts: () => Pick<ConsoleContext, 'metrics' | 'operations'>): Route {
  const token = process.env[TOKEN_VARIABLE]?.trim();
  if (token && !STRONG_TOKEN.test(token)) {
    throw new HostError(
      `${TOKEN_VARIABLE} needs at least 24 ASCII characters and no space. Make one with: openssl rand -hex 32`,
    );
  }

  function checkAccess({ req, res, caller }: RouteRequest): void {
    const given = /^bearer +(\S+)$/i.exec(req.headers.authorization ?? '')?.[1];
    if (isAdmin(caller) || (token && given && isSameSecret(given, token))) return;
    if (caller) throw new HttpError(403, 'Only owners and admins can read the metrics.', 'forbidden');
    res.setHeader('www-authenticate', 'Bearer');
    throw new HttpError(401, `Send the host's ${TOKEN_VARIABLE} as "Authorization: Bearer".`, 'unauthenticated');
  }

  return {
    method: 'GET',
    path: '/metrics',
    access: 'public',
    async handle(request: RouteRequest): Promise<void> {
      checkAccess(request);
      const { metrics, operations } = parts();
      const [readings, { components }, subscribers] = await Promise.all([
        metrics.read(),
        operations.status({}),
        // The other figures matter most while the event log is away.
        operations
          .listSubscribers({})
          .catch((error: unknown) => (error instanceof LogUnavailableError ? [] : Promise.reject(error))),
      ]);
      const text = prometheusText(readings, components, subscribers);
      request.res.writeHead(200, { 'content-type': PROMETHEUS_TYPE, 'cache-control': 'no-store' }).end(text);
    },
  };
}
