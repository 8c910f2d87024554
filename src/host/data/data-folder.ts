import { join, resolve } from 'node:path';

/** How the folders begin in which a backup, a restore or a migration does its work. */
export const WORK_PREFIX = '.blockyard-work-';

/** Where everything that an app stores lies. */
export class DataFolder {
  readonly root: string;
  readonly store: string;
  readonly sealingKey: string;
  /** Says that the app's store is in PostgreSQL, and which app that is. */
  readonly clusterMark: string;
  /** Exists from the start of a restore to its end. */
  readonly restoreStage: string;
  readonly lock: string;
  readonly control: string;
  /** The components' data: the one part that the hosts of an app share. */
  readonly appData: string;
  readonly appShare: string;
  readonly hostLog: string;

  constructor(root: string) {
    this.root = resolve(root);
    this.store = join(this.root, 'host.db');
    this.sealingKey = join(this.root, 'sealing.key');
    this.clusterMark = join(this.root, 'cluster.json');
    this.restoreStage = join(this.root, `${WORK_PREFIX}restore`);
    this.lock = join(this.root, 'host.lock');
    this.control = join(this.root, 'control.json');
    this.appData = join(this.root, 'app');
    this.appShare = join(this.appData, '.share');
    this.hostLog = join(this.root, 'logs', 'host.log');
  }

  /** What components know as BLOCKLET_APP_DATA_DIR. It holds the registry, whose ports are those of one host. */
  registryRoot(isClustered: boolean): string {
    return isClustered ? join(this.root, 'run') : this.appData;
  }

  foldersOf(did: string): { data: string; share: string; cache: string; logs: string } {
    return {
      data: join(this.appData, did),
      share: join(this.appShare, did),
      cache: join(this.root, 'cache', did),
      logs: join(this.root, 'logs', did),
    };
  }

  logOf(did: string): string {
    return join(this.foldersOf(did).logs, 'output.log');
  }
}
