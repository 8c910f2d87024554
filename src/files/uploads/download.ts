import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { findInside } from '../server/find-inside.ts';
import { sendFile } from '../server/send-file.ts';
import { idIn } from './addresses.ts';
import type { Settings } from './settings.ts';
import { originalName } from './upload-record.ts';

/** Sends a finished upload. False, with nothing sent, if the request names none. */
export async function download(req: IncomingMessage, res: ServerResponse, settings: Settings): Promise<boolean> {
  const { folder } = settings;
  const id = idIn(req, settings);
  const record = id ? await folder.peek(id) : undefined;
  const file = record?.state === 'finished' ? findInside(folder.root, record.id) : undefined;
  if (!record || !file?.stats.isFile()) return false;

  const headers: OutgoingHttpHeaders = {
    'content-disposition': dispositionOf(originalName(record.metadata) ?? record.id),
    'content-type': extname(record.id) ? undefined : record.detectedType,
  };
  // The app may guard the route, so a shared cache must not keep the file.
  return sendFile(req, res, file, {
    isUntrusted: true,
    precompressed: false,
    cacheControl: 'private, no-cache',
    headers,
  });
}

/** RFC 6266: the exact name in UTF-8, after an ASCII one for clients that know no other. */
function dispositionOf(name: string): string {
  const ascii = name.replace(/[^ -~]|["\\%]/gu, '_');
  const encoded = Buffer.from(name)
    .toString('latin1')
    .replace(/[^\w.-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
  return `inline; filename="${ascii}"${ascii === name ? '' : `; filename*=UTF-8''${encoded}`}`;
}
