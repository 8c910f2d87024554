// The two WebAuthn ceremonies. A passkey belongs to the host name on which it was made.
import type { HostDb } from '../../data/schema.ts';
import type { RouteRequest } from '../../http/route.ts';
import type { WebAuthnJson } from '../api-types.ts';
import { accountError } from '../errors.ts';
import { CHALLENGE_SECONDS } from '../limits.ts';
import { canUsePasskeys } from '../origins.ts';
import type { UserRow } from '../users/user-rows.ts';
import { issueChallenge, useChallenge } from './challenges.ts';
import { findPasskey, type PasskeyRow, passkeyDid, passkeysOf } from './passkey-rows.ts';

type Client = Pick<RouteRequest, 'origin' | 'address' | 'state'>;

/** COSE's numbers for Ed25519, ES256 and RS256. */
const ALGORITHMS = [-8, -7, -257];
const TIMEOUT_MS = CHALLENGE_SECONDS * 1000;

/** @param purpose `join` for a user who is not stored yet. */
export async function creationOptions(
  db: HostDb,
  { origin, address, state }: Client,
  purpose: 'join' | 'add',
  user: Pick<UserRow, 'did' | 'email' | 'full_name'>,
): Promise<WebAuthnJson> {
  const existing = await passkeysOf(db, user.did);
  return {
    rp: { id: rpIdOf(origin), name: state.env.appName },
    user: { id: Buffer.from(user.did).toString('base64url'), name: user.email, displayName: user.full_name },
    challenge: await issueChallenge(db, address, purpose, user.did),
    pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: 'public-key', alg })),
    excludeCredentials: existing.map(({ credential_id }) => ({ type: 'public-key', id: credential_id })),
    authenticatorSelection: { residentKey: 'required', requireResidentKey: true, userVerification: 'required' },
    attestation: 'none',
    timeout: TIMEOUT_MS,
  };
}

/**
 * The row for a new passkey.
 * @param userDid Whose it must be. Undefined while joining, when the row tells the new user's DID.
 */
export async function verifyCreation(
  db: HostDb,
  { origin }: Client,
  { passkey, passkeyName = 'Passkey' }: { passkey: WebAuthnJson; passkeyName?: string },
  userDid: string | undefined,
): Promise<PasskeyRow> {
  const rpId = rpIdOf(origin);
  const asked = await useChallenge(db, passkey, userDid ? 'add' : 'join');
  if (!asked || (userDid && asked.user_did !== userDid)) throw accountError('invalid_passkey');
  const { verifyNew } = await import('./webauthn.ts');
  const expected = { expectedChallenge: asked.challenge, expectedOrigin: origin, expectedRPID: rpId };
  const key = await verifyNew(passkey, expected).catch(() => undefined);
  if (!key) throw accountError('invalid_passkey');
  const names = { did: passkeyDid(key.credential_id), user_did: asked.user_did, rp_id: rpId, name: passkeyName };
  return { ...key, ...names, created_at: Date.now(), last_used_at: null };
}

export async function requestOptions(db: HostDb, { origin, address }: Client): Promise<WebAuthnJson> {
  return {
    rpId: rpIdOf(origin),
    challenge: await issueChallenge(db, address, 'sign-in'),
    allowCredentials: [],
    userVerification: 'required',
    timeout: TIMEOUT_MS,
  };
}

/** The passkey that made this answer, with its new counter. */
export async function verifyRequest(db: HostDb, { origin }: Client, answer: WebAuthnJson): Promise<PasskeyRow> {
  const rpId = rpIdOf(origin);
  const asked = await useChallenge(db, answer, 'sign-in');
  const passkey = asked && typeof answer.id === 'string' ? await findPasskey(db, passkeyDid(answer.id)) : undefined;
  // The client names the host, so a look-alike site could relay its own. The stored name decides.
  if (!asked || passkey?.rp_id !== rpId) throw accountError('wrong_credentials');
  const { verifyAnswer } = await import('./webauthn.ts');
  const expected = { expectedChallenge: asked.challenge, expectedOrigin: origin, expectedRPID: rpId };
  const counter = await verifyAnswer(answer, passkey, expected).catch(() => undefined);
  if (counter === undefined) throw accountError('wrong_credentials');
  return { ...passkey, counter };
}

function rpIdOf(origin: string): string {
  if (!canUsePasskeys(origin)) throw accountError('passkeys_unavailable');
  return new URL(origin).hostname;
}
