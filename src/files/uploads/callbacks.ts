import type { Exchange } from './exchange.ts';
import type { UploadMetadata } from './types.ts';
import { originalName, type UploadRecord } from './upload-record.ts';

/** The paths of uploads whose callback is running in this process, and so holds their lock. */
export const inCallback = new Set<string>();

export async function runCallback(
  name: 'onUploadCreate' | 'onUploadFinish',
  { req, res, settings }: Exchange,
  upload: UploadMetadata,
): Promise<unknown> {
  const { absolutePath } = upload.runtime;
  inCallback.add(absolutePath);
  try {
    const result = await settings[name]?.(req, res, upload);
    // A callback may also refuse by answering itself.
    const isRefused = res.headersSent && (name === 'onUploadCreate' || res.statusCode >= 400);
    if (isRefused) throw { status_code: Math.max(res.statusCode, 400), body: '' };
    return result === res ? undefined : result;
  } finally {
    inCallback.delete(absolutePath);
  }
}

export function describeUpload({ settings }: Exchange, record: UploadRecord, storedSize?: number): UploadMetadata {
  const { id, metadata, detectedType } = record;
  const size = storedSize ?? record.size ?? Number.NaN;
  const filename = originalName(metadata) ?? id;
  const filetype = metadata.filetype || metadata.type || detectedType || 'application/octet-stream';
  return {
    id,
    size,
    offset: storedSize ?? 0,
    creation_date: record.createdAt,
    metadata: { ...metadata, ...(metadata.name ? { name: filename } : {}), filename, filetype },
    runtime: {
      absolutePath: settings.folder.publicPath(id),
      relativePath: metadata.relativePath ?? null,
      size,
      hashFileName: id,
      originFileName: filename,
      type: metadata.type || filetype,
      fileType: filetype,
      detectedType,
    },
  };
}
