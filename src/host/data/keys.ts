import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { Cipher } from '../../identity/cipher.ts';
import { didFromPublicKey, Role } from '../../identity/did.ts';
import { SecretKey } from '../../identity/ed25519.ts';
import { toHex } from '../../identity/encoding.ts';
import { lockInTransaction } from '../../store/advisory-lock.ts';
import { replaceFile } from '../../store/replace-file.ts';
import type { AppKeys, Identity } from '../app-state.ts';
import { HostError } from '../host-error.ts';
import type { HostDb, HostTables } from './schema.ts';

/** The tables with a `sealed` column. */
export const SEALED_TABLES = ['keys', 'settings'] as const;
/** Held by a transaction that finds a store without keys and gives it some. */
export const KEYS_LOCK = 'keys';

const KEY_NAMES = ['host', 'app', 'access', 'session', 'component'] as const;
const SEALING_SALT = 'blockyard host store';

type KeyName = (typeof KEY_NAMES)[number];

/** What seals the keys and settings in a store: the text of `sealing.key`, or BLOCKYARD_SECRET. */
export function sealWith(secret: string): Cipher {
  return new Cipher(secret, SEALING_SALT);
}

/** The seal of an embedded app. Its file is made if the store has no keys yet. */
export async function sealFromFile(db: HostDb, file: string): Promise<Cipher> {
  if (!existsSync(file)) {
    if (await hasKeys(db)) {
      throw new HostError(`${file} is missing, and the app's keys are sealed with it. Restore it from a backup.`);
    }
    replaceFile(file, `${randomSecret()}\n`, { durable: true });
  }
  return sealWith(readFileSync(file, 'utf8').trim());
}

export async function hasKeys(db: HostDb): Promise<boolean> {
  return (await db.selectFrom('keys').select('name').executeTakeFirst()) !== undefined;
}

/** Of hosts that do this together, one makes the keys, and the others keep them. */
export function createKeysOnce(db: HostDb, seal: Cipher): Promise<void> {
  return db.transaction().execute(async (trx) => {
    await lockInTransaction<HostTables>(trx, KEYS_LOCK);
    if (await hasKeys(trx)) return;
    const rows = KEY_NAMES.map((name) => ({ name, sealed: seal.encrypt(randomSecret()) }));
    await trx.insertInto('keys').values(rows).execute();
  });
}

/** @param wrongSeal What the user is told if `seal` is not the one that the keys were sealed with. */
export async function readKeys(db: HostDb, seal: Cipher, wrongSeal: string): Promise<AppKeys> {
  const rows = await db.selectFrom('keys').selectAll().execute();
  try {
    const secrets = Object.fromEntries(rows.map(({ name, sealed }) => [name, seal.decrypt(sealed)]));
    return keysFrom(secrets as Record<KeyName, string>);
  } catch (cause) {
    throw new HostError(wrongSeal, { cause });
  }
}

/** A row of one of the SEALED_TABLES, for a store with another seal. */
export function reseal<Row extends { sealed: string }>(row: Row, from: Cipher, to: Cipher): Row {
  return { ...row, sealed: to.encrypt(from.decrypt(row.sealed)) };
}

function keysFrom(secrets: Record<KeyName, string>): AppKeys {
  const derive = (purpose: string, did: string): string =>
    toHex(createHmac('sha256', secrets.component).update(`${purpose}:${did}`).digest());
  return {
    host: identityFrom(secrets.host),
    app: identityFrom(secrets.app),
    access: identityFrom(secrets.access),
    sessionSecret: secrets.session,
    apiKeyOf: (did) => derive('api', did),
    encryptionKeyOf: (did) => derive('encryption', did),
  };
}

function identityFrom(seed: string): Identity {
  const key = new SecretKey(seed);
  return { key, did: didFromPublicKey(key.publicKey.bytes, Role.application) };
}

function randomSecret(): string {
  return toHex(randomBytes(32));
}
