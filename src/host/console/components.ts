import { z } from 'zod';
import { VERSION } from '../version.ts';
import type { Overview } from './api-types.ts';
import type { ConsoleContext } from './context.ts';
import { type ConsoleRequest, componentName, type Handlers, parseQuery } from './handlers.ts';

const seriesQuery = z.object({ range: z.enum(['hour', 'day']).default('hour') });

export const COMPONENT_HANDLERS = {
  'GET /overview': (_, context) => overview(context),
  'GET /series': async ({ query }, { metrics, hostName }) => ({
    ...(await metrics.series(parseQuery(seriesQuery, query).range)),
    host: hostName,
  }),
  'POST /components/:name/start': (request, context) => act('start', request, context),
  'POST /components/:name/stop': (request, context) => act('stop', request, context),
  'POST /components/:name/restart': (request, context) => act('restart', request, context),
} satisfies Partial<Handlers>;

async function act(
  action: 'start' | 'stop' | 'restart',
  request: ConsoleRequest,
  context: ConsoleContext,
): Promise<Overview> {
  await context.operations[action]({ name: componentName(request) });
  return overview(context);
}

async function overview({ operations, metrics }: ConsoleContext): Promise<Overview> {
  const readings = await metrics.read();
  const { pid, components, ...app } = await operations.status({});
  return {
    ...app,
    now: new Date().toISOString(),
    host: {
      pid,
      version: VERSION,
      nodeVersion: process.versions.node,
      startedAt: new Date(performance.timeOrigin).toISOString(),
      memoryBytes: readings.host.memoryBytes ?? 0,
    },
    components: components.map((report) => {
      const { counter, memoryBytes = null } = readings.components.get(report.name) ?? {};
      return { ...report, memoryBytes, requests: counter?.requests ?? 0, errors: counter?.of(5) ?? 0 };
    }),
  };
}
