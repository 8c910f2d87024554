import { readFile } from 'node:fs/promises';
import { unlessAbsent } from './disk.ts';
import type { ClientMetadata } from './types.ts';

export const RECORD_VERSION = 1;

export interface UploadRecord {
  version: typeof RECORD_VERSION;
  id: string;
  /**
   * - `receiving`: the length of the data is the offset.
   * - `received`: every byte has come. Cleaning may have changed the length, and the callback has not succeeded.
   * - `finished`: the callback has succeeded.
   */
  state: 'receiving' | 'received' | 'finished';
  /** As the client declared it. */
  size?: number;
  /** The client did not know the size when it began. */
  isDeferred?: boolean;
  metadata: ClientMetadata;
  createdAt: string;
  owner?: string;
  detectedType?: string;
  /** The callback's result, as JSON text. */
  result?: string;
}

export async function readRecord(path: string): Promise<UploadRecord | undefined> {
  const text = await unlessAbsent(readFile(path, 'utf8'));
  if (text === undefined) return undefined;
  let record: UploadRecord;
  try {
    record = JSON.parse(text);
  } catch (cause) {
    throw new Error(`${path} is damaged. Restore it from a backup, or delete the upload.`, { cause });
  }
  if (record?.version === RECORD_VERSION) return record;
  throw new Error(`${path} has format ${record?.version}, and this Blockyard reads ${RECORD_VERSION}. Upgrade it.`);
}

/** The name that the file had at the client, without any folders. */
export function originalName({ filename, name }: ClientMetadata): string | undefined {
  return (filename || name)?.split(/[\\/]/).at(-1) || undefined;
}
