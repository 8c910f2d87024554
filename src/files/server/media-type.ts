import { createRequire } from 'node:module';
import { extname } from 'node:path';

const UNKNOWN = 'application/octet-stream';
const COMPRESSIBLE = /^text\/|[/+](?:json|xml)\b|\/(?:wasm|octet-stream|ttf|otf|bmp|vnd\.microsoft\.icon)\b|^model\//;
// A sandbox would break the browser's PDF viewer and media player, and cut a worker off from its page's origin.
const HARMLESS_AS_PAGE = /^(?:(?:audio|video)\/(?![^;]*xml)[\w.-]+|application\/pdf|text\/javascript)(?:;[^,]*)?$/;

let mimeTypes: typeof import('mime-types') | undefined;
/** Holds known extensions only, which bounds it. */
const typeByExtension = new Map<string, string>();

/** The value of `Content-Type` for a file name, whose extension may be in any letter case. */
export function mediaTypeOf(name: string): string {
  const extension = extname(name).toLowerCase();
  const known = typeByExtension.get(extension);
  if (known) return known;
  // The table takes megabytes, which a host that serves no file can do without.
  mimeTypes ??= createRequire(import.meta.url)('mime-types') as typeof import('mime-types');
  const type = mimeTypes.contentType(extension);
  if (type) typeByExtension.set(extension, type);
  return type || UNKNOWN;
}

export function isCompressible(type: string): boolean {
  return COMPRESSIBLE.test(type);
}

export function needsSandbox(type: string): boolean {
  return !HARMLESS_AS_PAGE.test(type);
}
