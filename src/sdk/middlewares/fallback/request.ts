import { ASSET_EXTENSION } from '../../../protocol/asset-extension.ts';
import { rawUrlOf, type SdkRequest } from '../http.ts';

// The most specific range decides (RFC 9110, 12.5.1).
const HTML_RANGES = [/text\/html\b([^,]*)/i, /text\/\*([^,]*)/i, /\*\/\*([^,]*)/];
const ZERO_WEIGHT = /;\s*q=0(?:\.0*)?\s*(?:;|$)/i;

export function asksForPage(req: SdkRequest): boolean {
  if (req.method !== 'GET' && req.method !== 'HEAD') return false;
  const path = pathOf(req);
  return !ASSET_EXTENSION.test(path) && !path.startsWith('/.well-known/') && acceptsHtml(req.headers.accept);
}

export function pathOf(req: SdkRequest): string {
  const url = rawUrlOf(req);
  const mark = url.indexOf('?');
  return mark < 0 ? url : url.slice(0, mark);
}

function acceptsHtml(accept: string | undefined): boolean {
  if (!accept) return true;
  for (const range of HTML_RANGES) {
    const parameters = range.exec(accept)?.[1];
    if (parameters !== undefined) return !ZERO_WEIGHT.test(parameters);
  }
  return false;
}
