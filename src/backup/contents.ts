// What of a data folder is the app's data, by the names that a backup gives it.
import { lstatSync, readlinkSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { STORE_FILE } from '../billing/data/open-store.ts';
import { type DataFolder, WORK_PREFIX } from '../host/data/data-folder.ts';
import { HostError } from '../host/host-error.ts';
import { BILLING_DID } from '../protocol/billing.ts';
import { registryFile } from '../protocol/registry.ts';

export const SEALING_KEY = 'sealing.key';
export const HOST_STORE = 'host.db';
export const EVENT_LOG = 'events.db';
export const APP_DATA = 'app';
export const BILLING_STORE = `${APP_DATA}/${BILLING_DID}/${STORE_FILE}`;

export const TOP_FILES = [SEALING_KEY, HOST_STORE, EVENT_LOG];
/** What SQLite keeps beside a database. */
export const SIDE_SUFFIXES = ['-wal', '-shm', '-journal'];

/** How the folders begin in which a restore keeps what it has replaced. */
export const REPLACED_PREFIX = 'replaced-';

export function isLeftOut(name: string): boolean {
  return (
    // Written anew at each start, and full of this machine's paths and ports.
    name === dirname(registryFile(APP_DATA)) ||
    name.startsWith(`${APP_DATA}/.${REPLACED_PREFIX}`) ||
    name.includes(`/${WORK_PREFIX}`)
  );
}

export function requireEmbeddedApp({ root, store, sealingKey, appData }: DataFolder): void {
  if (!statSync(store, { throwIfNoEntry: false })?.size) {
    throw new HostError(`${root} holds no app: it has no ${HOST_STORE}. Name the app with --app or --data.`);
  }
  if (!statSync(sealingKey, { throwIfNoEntry: false })) {
    throw new HostError(`${sealingKey} is missing, and the app's keys are sealed with it. Put it back first.`);
  }
  refuseBrokenLink(appData);
}

/** As when a disk is not mounted. */
export function refuseBrokenLink(path: string): void {
  if (lstatSync(path, { throwIfNoEntry: false }) && !statSync(path, { throwIfNoEntry: false })) {
    throw new HostError(
      `${path} is a link to ${readlinkSync(path)}, which does not exist. Mount it, or mend the link.`,
    );
  }
}

/** A time for a file's name, such as 20250131T120000Z. */
export function stamp(time: Date): string {
  return time.toISOString().replace(/[-:]|\.\d+/g, '');
}
