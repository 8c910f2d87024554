import { join } from 'node:path';
import type { App } from '../../manifest/app.ts';
import { readEventLimits } from '../../protocol/event-limits.ts';
import type { HostData } from '../data/host-data.ts';
import type { Logger } from '../logger.ts';
import type { SupervisorLimits } from '../supervisor/context.ts';
import { EventBus } from './event-bus.ts';
import { sqliteLogAt } from './sqlite/sqlite-log.ts';

/** On one machine, the log and its thread are made when they are first needed. A cluster's must open now. */
export async function openEventBus(
  app: App,
  data: HostData,
  timeouts: SupervisorLimits,
  logger: Logger,
): Promise<EventBus> {
  const limits = readEventLimits();
  const components = app.components.map(({ did }) => did);
  const { cluster } = data;
  const source = cluster
    ? await (await import('./nats/cluster-log.ts')).openClusterLog({ data, cluster, limits, logger })
    : sqliteLogAt(join(data.folder.root, 'events.db'));
  const graceMs = timeouts.drainTimeoutMs + timeouts.stopTimeoutMs;
  const bus = new EventBus({ source, components, limits, graceMs, logger });
  // The keeper logs a failure, and tries again.
  if (cluster) await bus.log().catch(() => {});
  return bus;
}
