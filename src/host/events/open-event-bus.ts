import { join } from 'node:path';
import type { App } from '../../manifest/app.ts';
import { type EventLimits, readEventLimits } from '../../protocol/event-limits.ts';
import type { DataFolder } from '../data/data-folder.ts';
import { HostError, messageOf } from '../host-error.ts';
import type { Logger } from '../logger.ts';
import type { SupervisorLimits } from '../supervisor/context.ts';
import { EventBus } from './event-bus.ts';
import { sqliteLogAt } from './sqlite/sqlite-log.ts';

/** The bus of an app on one machine. Its log, and the log's thread, are made when they are first needed. */
export function openEventBus(app: App, folder: DataFolder, timeouts: SupervisorLimits, logger: Logger): EventBus {
  return new EventBus({
    source: sqliteLogAt(join(folder.root, 'events.db')),
    components: app.components.map(({ did }) => did),
    limits: limitsFromVariables(),
    graceMs: timeouts.drainTimeoutMs + timeouts.stopTimeoutMs,
    logger,
  });
}

function limitsFromVariables(): EventLimits {
  try {
    return readEventLimits();
  } catch (cause) {
    throw new HostError(messageOf(cause), { cause });
  }
}
