import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { AppKeys, AppState } from '../../host/app-state.ts';
import { isSameSecret } from '../../identity/encoding.ts';
import { nowInSeconds } from '../../identity/jwt.ts';
import { messageBytes } from '../../identity/message-bytes.ts';
import { entryOf } from './changes.ts';

const ACCESS_STEP_SECONDS = 30;

export interface ServiceContext {
  keys: AppKeys;
  /** Absent until the host has given the first one. */
  state: AppState | undefined;
}

/** A component that has left the app still has its key, which must no longer count. */
export function isApiKeyOf({ keys, state }: ServiceContext, did: unknown, apiKey: unknown): apiKey is string {
  if (!state || typeof did !== 'string' || typeof apiKey !== 'string') return false;
  return entryOf(state, did) !== undefined && isSameSecret(apiKey, keys.apiKeyOf(did));
}

/** Checks the `x-access-*` headers, which hold a digest of the access key and the current half minute. */
export function hasAccessSignature({ access, app }: AppKeys, headers: IncomingHttpHeaders): boolean {
  if (headers['x-access-key-id'] !== access.did || headers['x-access-blocklet'] !== app.did) return false;
  if (headers['x-access-alg'] !== 'sha256') return false;
  // The SDK reads the key's bytes as UTF-8, although most of them are not.
  const secret = messageBytes(access.key.hex).toString();
  const step = Math.floor(nowInSeconds() / ACCESS_STEP_SECONDS);
  return [step, step - 1, step + 1].some((each) =>
    isSameSecret(
      String(headers['x-access-signature']),
      createHash('sha256').update(`${secret}${each}`).digest('base64'),
    ),
  );
}
