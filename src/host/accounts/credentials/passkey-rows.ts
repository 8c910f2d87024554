import { didFromPublicKey, Role } from '../../../identity/did.ts';
import { inByteOrder } from '../../../store/text-search.ts';
import type { AccountTables } from '../../data/account-schema.ts';
import type { HostDb } from '../../data/schema.ts';
import { accountError } from '../errors.ts';
import { MAX_PASSKEYS_PER_USER } from '../limits.ts';

export type PasskeyRow = AccountTables['passkeys'];

export function passkeyDid(credentialId: string): string {
  return didFromPublicKey(Buffer.from(`passkey:${credentialId}`), Role.account);
}

export function findPasskey(db: HostDb, did: string): Promise<PasskeyRow | undefined> {
  return db.selectFrom('passkeys').selectAll().where('did', '=', did).executeTakeFirst();
}

export async function passkeysOf(db: HostDb, ...userDids: string[]): Promise<PasskeyRow[]> {
  if (userDids.length === 0) return [];
  const passkeys = db.selectFrom('passkeys').selectAll().where('user_did', 'in', userDids);
  return passkeys.orderBy('created_at').orderBy(inByteOrder(db, 'did')).execute();
}

export async function checkRoomForPasskey(db: HostDb, userDid: string): Promise<void> {
  if ((await passkeysOf(db, userDid)).length >= MAX_PASSKEYS_PER_USER) throw accountError('too_many_passkeys');
}

export async function insertPasskey(trx: HostDb, passkey: PasskeyRow): Promise<void> {
  await checkRoomForPasskey(trx, passkey.user_did);
  // The client chooses a credential's id, and could name someone else's.
  if (await findPasskey(trx, passkey.did)) throw accountError('invalid_passkey');
  await trx.insertInto('passkeys').values(passkey).execute();
}

/**
 * False if the passkey is gone, or if its counter has reached this value since the answer was checked: then a copy
 * of it is in use. A passkey that does not count always says 0.
 */
export async function recordUse(trx: HostDb, { did, counter }: PasskeyRow): Promise<boolean> {
  const { numUpdatedRows } = await trx
    .updateTable('passkeys')
    .set({ counter, last_used_at: Date.now() })
    .where('did', '=', did)
    .where('counter', '<', Math.max(counter, 1))
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}
