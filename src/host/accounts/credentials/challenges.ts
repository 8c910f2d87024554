// A passkey signs a challenge, which is good once and for one purpose.
import type { AccountTables } from '../../data/account-schema.ts';
import type { HostDb } from '../../data/schema.ts';
import type { WebAuthnJson } from '../api-types.ts';
import { refuseIfFull } from '../expiring-rows.ts';
import { CHALLENGE_SECONDS, MAX_ATTEMPTS } from '../limits.ts';
import { countAttempt, networkOf } from '../rate-limit.ts';
import { newSecret } from '../secrets.ts';

export type Challenge = AccountTables['challenges'];

/** A sign-in page may ask for one each time it is loaded. */
const MAX_PER_MINUTE = MAX_ATTEMPTS * 6;

export async function issueChallenge(
  db: HostDb,
  address: string,
  purpose: Challenge['purpose'],
  userDid = '',
): Promise<string> {
  await countAttempt(db, [`challenge ${networkOf(address)}`], MAX_PER_MINUTE);
  await refuseIfFull(db, 'challenges');
  const row = { challenge: newSecret(), purpose, user_did: userDid, expires_at: Date.now() + CHALLENGE_SECONDS * 1000 };
  await db.insertInto('challenges').values(row).execute();
  return row.challenge;
}

/** Uses up the challenge that a credential claims to answer, whether or not the answer proves right. */
export function useChallenge(
  db: HostDb,
  credential: WebAuthnJson,
  purpose: Challenge['purpose'],
): Promise<Challenge | undefined> {
  return db
    .deleteFrom('challenges')
    .where('challenge', '=', challengeIn(credential))
    .where('purpose', '=', purpose)
    .where('expires_at', '>', Date.now())
    .returningAll()
    .executeTakeFirst();
}

function challengeIn({ response }: WebAuthnJson): string {
  try {
    const { challenge } = JSON.parse(Buffer.from(String(Object(response).clientDataJSON), 'base64url').toString());
    return /^[\w-]{43}$/.exec(challenge)?.[0] ?? '';
  } catch {
    return '';
  }
}
