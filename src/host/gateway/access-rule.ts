// Who may reach which paths of a component.

import { decodePath } from '../../http/decode-path.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import type { Login } from '../../protocol/login-token.ts';
import { authConfigOf } from './auth-config.ts';

export interface AccessRule {
  admits(role: string): boolean;
  /** @param path Below the mount point, percent-encoded. */
  exempts(path: string): boolean;
}

const MAX_EXEMPT_LENGTH = 2048;
/** An escaped letter, digit or `-._~/`. One server decodes it before it routes, and another after. */
const NEEDLESS_ESCAPE = /%(?:2[d-f]|3\d|[46][1-9a-f]|[57][\da]|5f|7e)/i;
/** What some server takes for a separator, the end of the path, a step upwards or a second layer of escapes. */
const AMBIGUOUS = /[\\;?#\p{Cc}]|\/\/|\/\.\.|%[\da-f]{2}/iu;

/**
 * None if the manifest lets everyone in.
 * @param prefix What stands before a path when it is compared with `ignoreUrls`.
 */
export function accessRulesOf(manifest: Manifest, prefix = ''): AccessRule[] {
  const { admits, ignoreUrls } = authConfigOf(manifest);
  if (!admits) return [];
  const patterns = ignoreUrls.map(patternOf);
  const start = decodePath(prefix);
  const exempts = (path: string): boolean => {
    if (patterns.length === 0 || path.length > MAX_EXEMPT_LENGTH || NEEDLESS_ESCAPE.test(path)) return false;
    const decoded = decodePath(path);
    return !AMBIGUOUS.test(decoded) && patterns.some((pattern) => pattern.test(start + decoded));
  };
  return [{ admits, exempts }];
}

export function isAllowed(rules: AccessRule[], path: string, login?: Login): boolean {
  return rules.every(({ admits, exempts }) => (login && admits(login.role ?? 'guest')) || exempts(path));
}

/** `*` stands for any text within a segment, and `**` for any number of segments. A final slash is optional. */
function patternOf(glob: string): RegExp {
  const literal = (text: string): string => text.replace(/[^\w\u0080-\uffff]/g, '\\$&');
  const segments = decodePath(glob)
    .split('/')
    .filter(Boolean)
    .map((segment) => (segment === '**' ? '(?:/[^/]+)*' : `/${segment.split(/\*+/).map(literal).join('[^/]*')}`));
  return new RegExp(`^${segments.join('')}/?$`);
}
