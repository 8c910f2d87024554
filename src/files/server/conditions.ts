// Conditional and range requests, by RFC 9110, sections 13 and 14. The validators are those set on the response.
import type { IncomingMessage, ServerResponse } from 'node:http';
import parseRange from 'range-parser';

/** Both ends count. */
export interface ByteRange {
  start: number;
  end: number;
}

/** The status that takes the place of the file, if a condition calls for one. */
export function preconditionStatus({ headers }: IncomingMessage, res: ServerResponse): 304 | 412 | undefined {
  const { 'if-match': match, 'if-unmodified-since': unmodifiedSince } = headers;
  if (match) {
    if (!tagsIn(match).some((tag) => tag === '*' || isStrongMatch(tag, res))) return 412;
  } else if (unmodifiedSince && modifiedAt(res) > Date.parse(unmodifiedSince)) return 412;

  const { 'if-none-match': noneMatch, 'if-modified-since': modifiedSince } = headers;
  if (noneMatch) return tagsIn(noneMatch).some((tag) => tag === '*' || isWeakMatch(tag, res)) ? 304 : undefined;
  return modifiedSince && modifiedAt(res) <= Date.parse(modifiedSince) ? 304 : undefined;
}

/** Undefined means the whole file, which is also the answer to a malformed header and to several separate ranges. */
export function rangeOf(
  { method, headers }: IncomingMessage,
  res: ServerResponse,
  size: number,
): ByteRange | 'unsatisfiable' | undefined {
  const { range, 'if-range': validator } = headers;
  if (!range || method !== 'GET' || size === 0 || !/^bytes=/i.test(range)) return undefined;
  if (validator && !isStrongMatch(String(validator), res) && validator !== res.getHeader('last-modified')) {
    return undefined;
  }
  // A suffix longer than the file means all of it, which the parser would refuse.
  if (Number(/^bytes=-(\d+)$/i.exec(range)?.[1]) > size) return { start: 0, end: size - 1 };
  const ranges = parseRange(size, range, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}

function tagsIn(list: string): string[] {
  return list.split(',').map((tag) => tag.trim());
}

function isStrongMatch(tag: string, res: ServerResponse): boolean {
  return !tag.startsWith('W/') && tag === res.getHeader('etag');
}

function isWeakMatch(tag: string, res: ServerResponse): boolean {
  const etag = res.getHeader('etag');
  return tag === etag || tag === `W/${etag}` || `W/${tag}` === etag;
}

/** NaN without the header, which fails every comparison. */
function modifiedAt(res: ServerResponse): number {
  return Date.parse(String(res.getHeader('last-modified')));
}
