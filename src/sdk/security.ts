import { canonicalJson } from '../identity/canonical-json.ts';
import { Cipher } from '../identity/cipher.ts';
import { openSealedText, sealingPassphrase } from '../identity/sealed-text.ts';
import { appSecretKey, walletOf } from './app-key.ts';
import { appPublicKeys, isSignedByAny } from './data-signature.ts';
import { memoize } from './memoize.ts';

export interface SignedResponse<Data> {
  data: Data;
  /** In milliseconds. */
  timestamp: number;
  pk: string;
  /** Covers the other fields. */
  $signature: string;
}

const PUBLISHED_PREFIX = 'U2FsdGVkX1';

const derivedKeys = memoize((password: string, salt: string) => {
  const passphrase = sealingPassphrase(password, salt);
  return { passphrase, cipher: new Cipher(passphrase, salt) };
});

/** AES-256-GCM. The password and salt default to BLOCKLET_APP_EK and BLOCKLET_DID. */
export function encrypt(message: string, password?: string, salt?: string): string {
  assertText(message, 'encrypt');
  if (/\p{Surrogate}/u.test(message)) {
    throw new TypeError('The text has half of a surrogate pair, which would be lost. Encrypt its JSON instead.');
  }
  return keysFor(password, salt).cipher.encrypt(message);
}

/** Also opens what the published SDK encrypted. Throws on a wrong key or an altered text. */
export function decrypt(encrypted: string, password?: string, salt?: string): string {
  assertText(encrypted, 'decrypt');
  const { cipher, passphrase } = keysFor(password, salt);
  return encrypted.startsWith(PUBLISHED_PREFIX) ? openSealedText(encrypted, passphrase) : cipher.decrypt(encrypted);
}

export function signResponse<Data>(data: Data): SignedResponse<Data> {
  const wallet = walletOf(appSecretKey());
  const fields = { data, timestamp: Date.now(), pk: wallet.publicKey };
  return { ...fields, $signature: wallet.sign(canonicalJson(fields)) };
}

/**
 * Whether the app signed this. The `pk` inside proves nothing, since a forger would put in their own.
 * @param options.appPk The key or keys to trust instead of the app's.
 */
export function verifyResponse(signed: unknown, { appPk }: { appPk?: string | string[] } = {}): boolean {
  const { $signature, ...fields } = Object(signed);
  return isSignedByAny(appPk === undefined ? appPublicKeys() : [appPk].flat(), fields, $signature);
}

export default { encrypt, decrypt, signResponse, verifyResponse };

function keysFor(password?: string, salt?: string): ReturnType<typeof derivedKeys> {
  return derivedKeys(password || variable('BLOCKLET_APP_EK'), salt || variable('BLOCKLET_DID'));
}

function variable(name: string): string {
  const text = process.env[name];
  if (text) return text;
  throw new Error(`${name} is not set. Run the component with "blockyard start", or set it in your test.`);
}

function assertText(value: unknown, action: string): void {
  if (typeof value !== 'string')
    throw new TypeError(`${action} takes a string, not ${value === null ? null : typeof value}.`);
}
