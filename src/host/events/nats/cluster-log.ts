import type { EventLimits } from '../../../protocol/event-limits.ts';
import { withLock } from '../../../store/advisory-lock.ts';
import type { ClusterConfig } from '../../cluster/config.ts';
import type { HostData } from '../../data/host-data.ts';
import type { Logger } from '../../logger.ts';
import { TaskQueue } from '../../supervisor/task-queue.ts';
import type { LogSource } from '../event-log.ts';
import { natsLogAt } from './nats-log.ts';

interface ClusterLogOptions {
  data: Pick<HostData, 'db' | 'keys'>;
  cluster: ClusterConfig;
  limits: EventLimits;
  logger: Logger;
}

/** Rejects with the cause if NATS cannot keep the app's events, so that a host does not start without them. */
export async function openClusterLog({ data, cluster, limits, logger }: ClusterLogOptions): Promise<LogSource> {
  const turns = new TaskQueue();
  const source = natsLogAt({
    urls: cluster.natsUrls,
    appId: data.keys.app.did,
    duplicateWindowMs: limits.duplicateWindowMs,
    maxEventBytes: limits.maxBytes,
    // In turn, as a wait for the lock is slow, and this host's own work need not cause one.
    exclusively: (work) => turns.run(() => withLock(data.db, 'event streams', work)),
    onOutage: (outage) =>
      outage ? logger.warn(`${outage.message} All that does not need it goes on.`) : logger.info('NATS is back.'),
  });
  await (await source.open(() => {})).close();
  return source;
}
