import { HttpError } from '../../http/http-error.ts';
import { LogUnavailableError } from '../events/event-log.ts';
import { HostError } from '../host-error.ts';
import type { Route } from '../http/route.ts';
import { CONSOLE_API_PATH } from './api-types.ts';
import { COMPONENT_HANDLERS } from './components.ts';
import type { ConsoleContext } from './context.ts';
import { EVENT_HANDLERS } from './events.ts';
import type { ConsoleRequest, Handlers } from './handlers.ts';
import { LOG_HANDLERS } from './logs.ts';
import { SETTING_HANDLERS } from './settings.ts';
import { USER_HANDLERS } from './users.ts';

const HANDLERS: Handlers = {
  ...COMPONENT_HANDLERS,
  ...LOG_HANDLERS,
  ...SETTING_HANDLERS,
  ...USER_HANDLERS,
  ...EVENT_HANDLERS,
};

/** @param context Asked at each request, because the gateway opens before the parts that it needs. */
export function consoleApiRoutes(context: () => ConsoleContext): Route[] {
  return Object.entries(HANDLERS).map(([name, handler]): Route => {
    const [method, path] = name.split(' ') as [Route['method'], string];
    async function handle(request: ConsoleRequest): Promise<object | undefined> {
      try {
        const reply = await handler(request, context());
        if (method !== 'GET') context().logs.info(describeChange(method, path, request));
        return reply ?? undefined;
      } catch (error) {
        if (error instanceof LogUnavailableError) throw new HttpError(503, error.message, 'unavailable');
        if (!(error instanceof HostError)) throw error;
        // A hook or a process that failed may have printed a secret.
        throw new HttpError(409, context().logs.redactor.redact(error.message), 'refused');
      }
    }
    return { method, path: CONSOLE_API_PATH + path, access: 'admin', handle };
  });
}

/** Who changed what, without the body, which may hold a secret. */
function describeChange(method: string, path: string, { params, caller }: ConsoleRequest): string {
  const target = path.replace(/:(\w+)/g, (_, name: string) => params[name] ?? '');
  return `Console: ${method} ${target} by ${caller.fullName} (${caller.did})`;
}
