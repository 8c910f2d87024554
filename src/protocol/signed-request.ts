// A signed request carries the access key's signature of its method, path, query, parsed body and lifetime.
import type { IncomingHttpHeaders } from 'node:http';
import { canonicalJson } from '../identity/canonical-json.ts';
import type { PublicKey, SecretKey } from '../identity/ed25519.ts';
import { nowInSeconds } from '../identity/jwt.ts';
import { parseWholeQuery } from './query.ts';

export const LIFETIME_SECONDS = 300;
const CLOCK_SKEW_SECONDS = 30;

export const UNSIGNABLE_QUERY =
  'The signature cannot cover this query: it has over 1,000 parameters, or a name that is empty, has stray brackets ' +
  'or belongs to Object.prototype. Send such data in a JSON body.';

/** `x-component-sig` is for calls between components, `x-blocklet-sig` for the service port. */
export type SignatureFamily = 'component' | 'blocklet';

export interface SignableRequest {
  method: string;
  /** The path and query, exactly as they are sent. */
  url: string;
  /** As the receiver's body parser gives it. */
  body?: unknown;
}

export interface ReceivedRequest extends SignableRequest {
  headers: IncomingHttpHeaders;
}

export type Verdict =
  | { ok: true }
  | { ok: false; problem: 'missing' | 'time' | 'query' | 'mismatch' /** Safe to show the sender. */; reason: string };

/** The headers that sign a request for the next five minutes. */
export function signRequest(
  request: SignableRequest,
  key: SecretKey,
  family: SignatureFamily = 'component',
): Record<string, string> {
  const iat = nowInSeconds();
  const exp = iat + LIFETIME_SECONDS;
  const fields = signedFields(request, iat, exp);
  if (!fields) throw new TypeError(UNSIGNABLE_QUERY);
  const header = `x-${family}-sig`;
  return {
    [header]: key.sign(canonicalJson(fields)),
    [`${header}-iat`]: String(iat),
    [`${header}-exp`]: String(exp),
    [`${header}-version`]: '1',
  };
}

export function verifyRequest(
  request: ReceivedRequest,
  key: PublicKey | SecretKey,
  family: SignatureFamily = 'component',
): Verdict {
  const { headers } = request;
  const header = `x-${family}-sig`;
  const signature = headers[header];
  if (typeof signature !== 'string') return { ok: false, problem: 'missing', reason: `There is no ${header} header.` };

  const iat = Number(headers[`${header}-iat`]);
  const exp = Number(headers[`${header}-exp`]);
  const timeProblem = findTimeProblem(iat, exp);
  if (timeProblem) return { ok: false, problem: 'time', reason: timeProblem };

  const fields = signedFields(request, iat, exp);
  if (!fields) return { ok: false, problem: 'query', reason: UNSIGNABLE_QUERY };
  if (matches(fields, signature, key)) return { ok: true };

  // A sender that came through the gateway signed the mount point too, and the gateway removed it.
  const prefix = String(headers['x-path-prefix'] ?? '').replace(/\/$/, '');
  if (prefix && matches({ ...fields, url: prefix + fields.url }, signature, key)) return { ok: true };
  const reason = "The signature does not match: the request was altered, or signed with another app's key.";
  return { ok: false, problem: 'mismatch', reason };
}

export function signedFields(
  { method, url, body }: SignableRequest,
  iat: number,
  exp: number,
): SignedFields | undefined {
  // Parsers disagree on what follows a `#`, and no client sends one.
  if (url.includes('#')) return undefined;
  const mark = url.indexOf('?');
  const query = parseWholeQuery(mark < 0 ? '' : url.slice(mark + 1));
  const path = mark < 0 ? url : url.slice(0, mark);
  return query && { iat, exp, method: method.toLowerCase(), url: path, query, body: body ?? {} };
}

export interface SignedFields extends Required<SignableRequest> {
  iat: number;
  exp: number;
  query: object;
}

export function findTimeProblem(iat: number, exp: number): string | undefined {
  const now = nowInSeconds();
  if (!Number.isFinite(iat) || !Number.isFinite(exp)) return 'The signature needs -iat and -exp headers, in seconds.';
  if (exp - iat > LIFETIME_SECONDS) return 'The signature is made to last longer than five minutes.';
  if (iat > now + CLOCK_SKEW_SECONDS) return "The signature is dated in the future. Check the sender's clock.";
  if (exp < now - CLOCK_SKEW_SECONDS) return 'The signature has expired. Sign the request again.';
  return undefined;
}

function matches(fields: SignedFields, signature: string, key: PublicKey | SecretKey): boolean {
  try {
    return key.verify(canonicalJson(fields), signature);
  } catch {
    // A body that is nested too deeply to serialise cannot have been signed.
    return false;
  }
}
