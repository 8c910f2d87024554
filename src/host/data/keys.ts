import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { Cipher } from '../../identity/cipher.ts';
import { didFromPublicKey, Role } from '../../identity/did.ts';
import { SecretKey } from '../../identity/ed25519.ts';
import { toHex } from '../../identity/encoding.ts';
import { replaceFile } from '../../store/replace-file.ts';
import type { AppKeys, Identity } from '../app-state.ts';
import { HostError } from '../host-error.ts';
import type { HostDb } from './schema.ts';

const KEY_NAMES = ['host', 'app', 'access', 'session', 'component'] as const;
const SEALING_SALT = 'blockyard host store';

type KeyName = (typeof KEY_NAMES)[number];

/** Opens the app's keys, and makes them if the store has none. `seal` is for whatever else the store keeps secret. */
export async function loadKeys(db: HostDb, sealingKeyFile: string): Promise<{ keys: AppKeys; seal: Cipher }> {
  let rows = await db.selectFrom('keys').selectAll().execute();
  const isNew = rows.length === 0;
  if (isNew && !existsSync(sealingKeyFile)) replaceFile(sealingKeyFile, `${randomSecret()}\n`, { durable: true });
  if (!existsSync(sealingKeyFile)) {
    throw new HostError(
      `${sealingKeyFile} is missing, and the app's keys are sealed with it. Restore it from a backup.`,
    );
  }

  const seal = new Cipher(readFileSync(sealingKeyFile, 'utf8').trim(), SEALING_SALT);
  if (isNew) {
    rows = KEY_NAMES.map((name) => ({ name, sealed: seal.encrypt(randomSecret()) }));
    await db.insertInto('keys').values(rows).execute();
  }
  try {
    const secrets = Object.fromEntries(rows.map(({ name, sealed }) => [name, seal.decrypt(sealed)]));
    return { keys: keysFrom(secrets as Record<KeyName, string>), seal };
  } catch (cause) {
    const message = `${sealingKeyFile} does not open the app's keys. Restore the one that was made with this store.`;
    throw new HostError(message, { cause });
  }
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
