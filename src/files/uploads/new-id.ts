import type { Exchange } from './exchange.ts';
import { Metadata } from './libraries.ts';
import type { ClientMetadata } from './types.ts';
import { isUploadId, randomStem, repeatableStem, safeExtension } from './upload-id.ts';

/** The id for the upload that a POST creates. */
export async function newId({ req, settings, user }: Exchange): Promise<string> {
  const { 'idempotency-key': key, 'upload-length': length, 'upload-metadata': pairs } = req.headers;
  const metadata = parseMetadata(pairs);
  if (settings.namingFunction) {
    const id = await settings.namingFunction(req, metadata);
    if (isUploadId(id)) return id;
    throw new Error(`namingFunction gave ${JSON.stringify(id)}. Give a file name without a folder or a leading dot.`);
  }
  const stem = key ? await repeatableStem(settings, [user, key, length, pairs]) : randomStem();
  return stem + safeExtension(metadata, settings.allowedTypes);
}

/** tus refuses a malformed header when its turn comes. */
function parseMetadata(header: unknown): ClientMetadata {
  try {
    return Metadata.parse(header?.toString());
  } catch {
    return {};
  }
}
