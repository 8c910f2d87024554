import { deriveKey } from '../identity/derive-key.ts';
import { messageBytes } from '../identity/message-bytes.ts';
import { Wallet } from '../identity/wallet.ts';
import { parseWalletType, type WalletTypeInput } from '../identity/wallet-type.ts';
import { accessSecretKey, appSecretKey, declaredPermanentKey, walletOf } from './app-key.ts';

export type { Wallet, WalletTypeInput };

/** The app's wallet, or that of `appSk`. */
export function getWallet(type?: WalletTypeInput, appSk?: string): Wallet {
  return walletOf(appSk || appSecretKey(), type);
}

/** The same as `getWallet()` under a host, which never rotates the app's key. */
export function getPermanentWallet(): Wallet {
  return getWallet(undefined, declaredPermanentKey());
}

export function getEthereumWallet(permanent = false): Wallet {
  return getWallet('ethereum', permanent ? declaredPermanentKey() : undefined);
}

/** The wallet that signs calls between components. */
export function getAccessWallet(): Wallet {
  return getWallet('arcblock', accessSecretKey());
}

/** The wallet that the app's key has for a subject, such as `email|someone@example.com`. */
export function deriveWallet(subject: string, type?: WalletTypeInput, index = 0): Wallet {
  if (typeof subject !== 'string' || !subject) throw new TypeError('deriveWallet needs a subject: a DID, or any text.');
  return new Wallet(deriveKey(messageBytes(appSecretKey()), subject, index), parseWalletType(type));
}

getWallet.getPermanentWallet = getPermanentWallet;
getWallet.getEthereumWallet = getEthereumWallet;
getWallet.getAccessWallet = getAccessWallet;
getWallet.deriveWallet = deriveWallet;

export default getWallet;
