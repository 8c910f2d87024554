import type { IncomingMessage } from 'node:http';
import { rawUrlOf } from '../../sdk/middlewares/http.ts';
import type { Settings } from './settings.ts';
import { isUploadId } from './upload-id.ts';

/** Starts with one slash, so that it cannot name another host. */
const PLAIN_PATH = /^\/(?!\/)[\w\-.~!$&'()*+,;=:@%/]*$/;

/** The upload that a request is about: the last segment of its path, unless the app reads it elsewhere. */
export function idIn(req: IncomingMessage, { getFileIdFromRequest }: Settings): string | undefined {
  const last = lastSegmentOf(req.url ?? '');
  const id = getFileIdFromRequest ? getFileIdFromRequest(req, last) : last;
  return isUploadId(id) ? id : undefined;
}

/**
 * Where the client finds the upload that this POST creates. A path is right under any scheme, host and port.
 * The headers need no trust, since they change only the answer to whoever sent them.
 */
export function locationOf(req: IncomingMessage, id: string, { generateUrl }: Settings): string {
  const header = (name: string): string | undefined => req.headers[name]?.toString().split(',')[0]?.trim();
  const pathIn = (name: string): string | undefined => PLAIN_PATH.exec(header(name) ?? '')?.[0];
  const pieces = [pathIn('x-forwarded-prefix'), pathIn('x-path-prefix'), pathOf(rawUrlOf(req))];
  const path = (pathIn('x-uploader-base-url') ?? pieces.join('/')).replace(/[/\\]+/g, '/').replace(/\/$/, '');
  if (!generateUrl) return `${path}/${encodeURIComponent(id)}`;
  const proto = header('x-forwarded-proto') ?? ('encrypted' in req.socket ? 'https' : 'http');
  return generateUrl(req, { proto, host: header('x-forwarded-host') ?? req.headers.host ?? '', path, id });
}

function lastSegmentOf(url: string): string | undefined {
  try {
    return decodeURIComponent(/([^/]*)\/?$/.exec(pathOf(url))?.[1] ?? '') || undefined;
  } catch {
    return undefined;
  }
}

function pathOf(url: string): string {
  return url.split('?')[0] as string;
}
