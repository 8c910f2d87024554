import { canonicalJson } from '../identity/canonical-json.ts';
import { PublicKey } from '../identity/ed25519.ts';
import { fromHex } from '../identity/encoding.ts';
import { EthereumPublicKey } from '../identity/ethereum.ts';
import { messageBytes } from '../identity/message-bytes.ts';
import type { WalletTypeInput } from '../identity/wallet-type.ts';
import { appSecretKey, findAppSecretKey, walletOf } from './app-key.ts';
import { memoize } from './memoize.ts';

const ETHEREUM_KEY_LENGTH = 64;

const parsePublicKey = memoize((text: string) => {
  const bytes = fromHex(text) ?? messageBytes(text);
  return bytes.length === ETHEREUM_KEY_LENGTH ? new EthereumPublicKey(bytes) : new PublicKey(bytes);
});

/** Data, signature and keys may all come from a request, so whatever is malformed is simply false. */
export function isSignedByAny(publicKeys: string[], data: unknown, signature: unknown): boolean {
  if (typeof signature !== 'string') return false;
  return publicKeys.some((key) => {
    try {
      return parsePublicKey(key).verify(canonicalJson(data), signature);
    } catch {
      return false;
    }
  });
}

/** A process that only verifies needs no secret: BLOCKLET_APP_PK is enough. */
export function appPublicKeys(type?: WalletTypeInput): string[] {
  const declared = process.env.BLOCKLET_APP_PK;
  if (declared && !findAppSecretKey()) return [declared];
  const own = walletOf(appSecretKey(), type).publicKey;
  return declared && declared !== own ? [own, declared] : [own];
}
