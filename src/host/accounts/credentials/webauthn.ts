// All use of the WebAuthn library, which is loaded when the first passkey is checked.
import {
  type AuthenticationResponseJSON,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { decodeAttestationObject } from '@simplewebauthn/server/helpers';
import type { WebAuthnJson } from '../api-types.ts';
import type { PasskeyRow } from './passkey-rows.ts';

export interface Expected {
  expectedChallenge: string;
  expectedOrigin: string;
  expectedRPID: string;
}

/** Undefined, or an error, for a credential that is not valid. */
export async function verifyNew(
  credential: WebAuthnJson,
  expected: Expected,
): Promise<Pick<PasskeyRow, 'credential_id' | 'public_key' | 'counter'> | undefined> {
  const response = credential as unknown as RegistrationResponseJSON;
  if (hasCertificates(response)) return undefined;
  const { registrationInfo } = await verifyRegistrationResponse({
    response,
    ...expected,
    requireUserVerification: true,
  });
  if (!registrationInfo) return undefined;
  const { id, publicKey, counter } = registrationInfo.credential;
  return { credential_id: id, public_key: Buffer.from(publicKey).toString('base64url'), counter };
}

/** The passkey's new counter. Undefined, or an error, for an answer that is not valid. */
export async function verifyAnswer(
  answer: WebAuthnJson,
  passkey: PasskeyRow,
  expected: Expected,
): Promise<number | undefined> {
  const publicKey = new Uint8Array(Buffer.from(passkey.public_key, 'base64url'));
  const { verified, authenticationInfo } = await verifyAuthenticationResponse({
    response: answer as unknown as AuthenticationResponseJSON,
    credential: { id: passkey.credential_id, publicKey, counter: Number(passkey.counter) },
    requireUserVerification: true,
    ...expected,
  });
  return verified ? authenticationInfo.newCounter : undefined;
}

/** None is asked for, and checking one would have the host fetch the revocation lists that it names. */
function hasCertificates({ response }: RegistrationResponseJSON): boolean {
  const attestation = decodeAttestationObject(new Uint8Array(Buffer.from(response.attestationObject, 'base64url')));
  return !['none', 'packed'].includes(attestation.get('fmt')) || attestation.get('attStmt').get('x5c') !== undefined;
}
