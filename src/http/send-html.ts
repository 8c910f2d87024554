// Blockyard's own pages: never stored or framed, and able to load only what the host serves.
import type { ServerResponse } from 'node:http';

export interface PageSources {
  /** The app's logo, whose origin is allowed if it has one. */
  logo: string;
  /** Further sources, as a Content-Security-Policy writes them. */
  images?: string[];
  styles?: string[];
}

export function sendHtml(res: ServerResponse, status: number, html: string, sources: PageSources): void {
  const body = Buffer.from(html);
  res.writeHead(status, {
    'content-type': 'text/html; charset=utf-8',
    'content-length': body.length,
    'cache-control': 'no-store',
    'content-security-policy': policyOf(sources),
    'referrer-policy': 'same-origin',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'DENY',
  });
  res.end(body);
}

function policyOf({ logo, images = [], styles = [] }: PageSources): string {
  const logoOrigin = /^https?:\/\/[\w.:-]+(?=\/)/i.exec(logo) ?? [];
  return [
    "default-src 'none'",
    "script-src 'self'",
    ["style-src 'self'", ...styles].join(' '),
    "connect-src 'self'",
    ["img-src 'self' data:", ...logoOrigin, ...images].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}
