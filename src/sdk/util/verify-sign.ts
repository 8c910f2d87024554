import type { IncomingMessage } from 'node:http';
import qs from 'qs';
import { canonicalJson } from '../../identity/canonical-json.ts';
import { nowInSeconds } from '../../identity/jwt.ts';
import type { WalletTypeInput } from '../../identity/wallet-type.ts';
import {
  findTimeProblem,
  LIFETIME_SECONDS,
  type SignableRequest,
  type SignatureFamily,
  type SignedFields,
  signedFields,
  UNSIGNABLE_QUERY,
} from '../../protocol/signed-request.ts';
import { accessSecretKey, appSecretKey, declaredAccessKey, walletOf } from '../app-key.ts';
import { appPublicKeys, isSignedByAny } from '../data-signature.ts';

export interface SignOptions {
  type?: WalletTypeInput;
  /** A secret key to use instead of the app's. */
  appSk?: string;
}

export interface VerifyOptions extends SignOptions {
  /** The signer's public key. Without it or `appSk`, the app's key and the access key are accepted. */
  appPk?: string;
}

export interface CallToSign {
  method: string;
  url: string;
  params?: object;
  data?: unknown;
}

export interface SignData {
  sig: string;
  iat: number;
  exp: number;
  version: string;
  /** What the signature covers. */
  raw: SignedFields;
}

export interface VerifyData {
  sig: string | undefined;
  data: SignedFields;
  sigVersion: string | undefined;
  /** The key that the sender claims. Use it only if you know it. */
  sigPk: string | undefined;
}

/** Signs the data's JSON, with keys sorted, so that their order does not matter. */
export function sign(data: unknown, { type, appSk }: SignOptions = {}): string {
  return walletOf(appSk || appSecretKey(), type).sign(canonicalJson(data ?? {}));
}

export function verify(data: unknown, signature: unknown, options: VerifyOptions = {}): boolean {
  return isSignedByAny(trustedKeys(options), data ?? {}, signature);
}

/** The values of the `x-component-sig` headers, for a call that you send with a client of your own. */
export function getSignData({ method, url, params, data }: CallToSign, { type, appSk }: SignOptions = {}): SignData {
  const path = url.replace(/^https?:\/\/[^/?#]*\/?/i, '/');
  const query = qs.stringify(params);
  const target = query ? `${path}${path.includes('?') ? '&' : '?'}${query}` : path;
  const iat = nowInSeconds();
  const exp = iat + LIFETIME_SECONDS;
  const raw = fieldsOf({ method, url: target, body: JSON.parse(JSON.stringify(data ?? {})) }, iat, exp);
  return {
    sig: sign(raw, { type: type ?? 'arcblock', appSk: appSk || accessSecretKey() }),
    iat,
    exp,
    version: '1',
    raw,
  };
}

/** What to pass to `verify` for a received call, after the body parser. Throws if the call is out of date. */
export function getVerifyData(
  req: IncomingMessage & { originalUrl?: string; body?: unknown },
  family: SignatureFamily = 'component',
): VerifyData {
  const header = (suffix: string): string | undefined => req.headers[`x-${family}-sig${suffix}`]?.toString();
  const iat = Number(header('-iat'));
  const exp = Number(header('-exp'));
  const problem = findTimeProblem(iat, exp);
  if (problem) throw new Error(problem);
  const data = fieldsOf(
    { method: req.method ?? 'GET', url: req.originalUrl ?? req.url ?? '/', body: req.body },
    iat,
    exp,
  );
  return { sig: header(''), data, sigVersion: header('-version'), sigPk: header('-pk') };
}

export default { sign, verify, getSignData, getVerifyData };

function trustedKeys({ type, appSk, appPk }: VerifyOptions): string[] {
  if (appPk) return [appPk];
  if (appSk) return [walletOf(appSk, type).publicKey];
  const accessKey = declaredAccessKey();
  return [...appPublicKeys(type), ...(accessKey ? [walletOf(accessKey, type ?? 'arcblock').publicKey] : [])];
}

function fieldsOf(request: SignableRequest, iat: number, exp: number): SignedFields {
  const fields = signedFields(request, iat, exp);
  if (!fields) throw new TypeError(UNSIGNABLE_QUERY);
  return fields;
}
