// `@blocklet/uploader-server` keeps every upload at `<id>`, finished or not, with a sidecar at `<id>.json`.
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { unlessAbsent } from './disk.ts';
import type { ClientMetadata } from './types.ts';
import { RECORD_VERSION, type UploadRecord } from './upload-record.ts';

/** A larger JSON file is somebody's upload. */
const MAX_SIDECAR_BYTES = 64 * 1024;

interface Sidecar {
  id: string;
  size?: number;
  offset: number;
  metadata?: Record<string, unknown>;
  creation_date?: string;
}

/** The record for a file that has a sidecar. */
export async function readPublished(file: string): Promise<UploadRecord | undefined> {
  const sidecar = await readSidecar(file);
  const stats = sidecar && (await unlessAbsent(stat(file)));
  if (!stats?.isFile()) return undefined;
  const { id, size, offset, metadata, creation_date = stats.mtime.toISOString() } = sidecar as Sidecar;
  // A picture is shorter than its size once its EXIF is gone, but by then the sidecar has the last offset.
  const isFinished = size !== undefined && (offset === size || stats.size >= size);
  return {
    version: RECORD_VERSION,
    id,
    state: isFinished ? 'finished' : 'receiving',
    size,
    isDeferred: size === undefined,
    metadata: textsOf(metadata ?? {}),
    createdAt: creation_date,
  };
}

export async function readSidecar(file: string): Promise<Sidecar | undefined> {
  const path = `${file}.json`;
  const stats = await unlessAbsent(stat(path));
  if (!stats?.isFile() || stats.size > MAX_SIDECAR_BYTES) return undefined;
  const text = await unlessAbsent(readFile(path, 'utf8'));
  try {
    const sidecar = JSON.parse(text ?? '');
    return sidecar.id === basename(file) && typeof sidecar.offset === 'number' ? sidecar : undefined;
  } catch {
    return undefined;
  }
}

function textsOf(metadata: Record<string, unknown>): ClientMetadata {
  return Object.fromEntries(
    Object.entries(metadata).map(([key, value]) => [key, value == null ? null : String(value)]),
  );
}
