// The app that is to move. SQLite writes to a folder even when it only reads, so it is given copies.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { openStore, refuseLostLedger } from '../../billing/data/open-store.ts';
import type { BillingDb } from '../../billing/data/tables.ts';
import { DataFolder } from '../../host/data/data-folder.ts';
import { type HostStore, openEmbeddedStore } from '../../host/data/host-store.ts';
import { HostError, messageOf } from '../../host/host-error.ts';
import { BILLING_STORE, EVENT_LOG, HOST_STORE, SEALING_KEY } from '../contents.ts';
import type { Job } from '../progress.ts';

const FILES = [SEALING_KEY, ...[HOST_STORE, EVENT_LOG, BILLING_STORE].flatMap((name) => [name, `${name}-wal`])];

export interface Source {
  host: HostStore;
  billing: BillingDb | undefined;
  /** The path of the event log. */
  events: string | undefined;
  /** Of the stores' bytes. It is another once the app has stored anything more. */
  fingerprint: string;
  close(): Promise<void>;
}

/** @param folder Its lock must be held. */
export async function openSource(folder: DataFolder, scratch: string, job: Job): Promise<Source> {
  refuseLostLedger(dirname(join(folder.root, BILLING_STORE)));
  const fingerprint = await copyStores(folder.root, scratch, job);
  const explain = (cause: unknown): never => {
    throw new HostError(messageOf(cause).replaceAll(scratch, folder.root), { cause });
  };
  const [events, billingFile] = [join(scratch, EVENT_LOG), join(scratch, BILLING_STORE)];
  const host = await openEmbeddedStore(new DataFolder(scratch)).catch(explain);
  try {
    const billing = existsSync(billingFile) ? await openStore(dirname(billingFile)) : undefined;
    const close = async (): Promise<void> => void (await Promise.all([host.db.destroy(), billing?.destroy()]));
    return { host, billing, events: existsSync(events) ? events : undefined, fingerprint, close };
  } catch (error) {
    await host.db.destroy();
    return explain(error);
  }
}

async function copyStores(root: string, scratch: string, { progress, signal }: Job): Promise<string> {
  const sizeOf = (name: string): number => statSync(join(root, name), { throwIfNoEntry: false })?.size ?? 0;
  const names = FILES.filter(sizeOf);
  const bytes = names.reduce((sum, name) => sum + sizeOf(name), 0);
  progress.begin('Reading the stores', bytes, 'bytes');
  const hash = createHash('sha256');
  for (const name of names) {
    mkdirSync(dirname(join(scratch, name)), { recursive: true });
    const input = createReadStream(join(root, name)).on('data', (chunk) => {
      hash.update(chunk);
      progress.advance(chunk.length);
    });
    await pipeline(input, createWriteStream(join(scratch, name), { mode: 0o600 }), { signal });
  }
  return hash.digest('hex');
}
