import { deriveKey } from '../../identity/derive-key.ts';
import { isDid } from '../../identity/did.ts';
import { messageBytes } from '../../identity/message-bytes.ts';
import { Wallet } from '../../identity/wallet.ts';
import { appWalletType, type WalletTypeInput } from '../../identity/wallet-type.ts';
import { callableModule } from './callable-module.ts';

export type { Wallet, WalletTypeInput };

/** The wallet of a secret key, or the one that the node's key has for a DID at an index. */
export function getApplicationWallet(didOrSk: string, nodeSk?: string, type?: WalletTypeInput, index?: number): Wallet {
  const walletType = appWalletType(type);
  if (typeof didOrSk === 'string' && isDid(didOrSk)) {
    return new Wallet(deriveKey(rootKeyOf(nodeSk), didOrSk, index ?? 0), walletType);
  }
  try {
    return Wallet.fromText(didOrSk, walletType);
  } catch (cause) {
    throw new TypeError(`The first argument is neither a DID nor a secret key. ${(cause as Error).message}`, { cause });
  }
}

const required = callableModule(getApplicationWallet, { getApplicationWallet });

export default getApplicationWallet;
export { required as 'module.exports' };

function rootKeyOf(nodeSk: string | undefined): Buffer {
  const bytes = messageBytes(nodeSk ?? '');
  // The limits of a BIP32 seed.
  if (bytes.length >= 16 && bytes.length <= 64) return bytes;
  throw new TypeError(
    `A wallet for a DID needs the node's secret key (nodeSk), of 16 to 64 bytes, not ${bytes.length}.`,
  );
}
