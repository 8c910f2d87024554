// The app's key comes in a file, because variables reach child processes and crash reports.
import { Cipher } from '../identity/cipher.ts';
import { Wallet } from '../identity/wallet.ts';
import { appWalletType, type WalletTypeInput } from '../identity/wallet-type.ts';
import { appKeyFile, registryFile } from '../protocol/registry.ts';
import { memoize } from './memoize.ts';
import { parsedVariable } from './variable.ts';

const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');

const keyFromHost = memoize((appDataDir: string, did: string, apiKey: string): string | undefined => {
  if (!existsSync(registryFile(appDataDir))) return undefined;
  const file = appKeyFile(appDataDir, did);
  try {
    return new Cipher(apiKey, did).decrypt(readFileSync(file, 'utf8'));
  } catch (cause) {
    if (process.env.BLOCKLET_APP_SK) return undefined;
    throw new Error(`Cannot read the app's key from ${file}. Restart the host, which writes it anew.`, { cause });
  }
});

const cachedWallet = memoize((secretKey: string, kind: string) => Wallet.fromText(secretKey, appWalletType(kind)));

const declaredAppKey = secretKeyVariable('BLOCKLET_APP_SK');
export const declaredAccessKey: () => string | undefined = secretKeyVariable('BLOCKLET_APP_ASK');
export const declaredPermanentKey: () => string | undefined = secretKeyVariable('BLOCKLET_APP_PSK');

/** With no host, the access key stands in, so that a test needs one variable. */
export function findAppSecretKey(): string | undefined {
  const { BLOCKLET_APP_DATA_DIR: dir, BLOCKLET_COMPONENT_DID: did, BLOCKLET_COMPONENT_API_KEY: apiKey } = process.env;
  const fromHost = dir && did && apiKey && keyFromHost(dir, did, apiKey);
  return fromHost || declaredAppKey() || declaredAccessKey();
}

export function appSecretKey(): string {
  const key = findAppSecretKey();
  if (key) return key;
  throw new Error('The app has no key. Run the component with "blockyard start", or set BLOCKLET_APP_SK in your test.');
}

export function accessSecretKey(): string {
  return declaredAccessKey() || appSecretKey();
}

export function walletOf(secretKey: string, type?: WalletTypeInput): Wallet {
  return cachedWallet(secretKey, kindOf(type));
}

function kindOf(type?: WalletTypeInput): 'arcblock' | 'ethereum' {
  return appWalletType(type || process.env.CHAIN_TYPE || process.env.BLOCKLET_WALLET_TYPE).kind;
}

function secretKeyVariable(name: string): () => string | undefined {
  return parsedVariable(name, (text) => {
    try {
      return text ? cachedWallet(text, 'arcblock').secretKey : undefined;
    } catch (cause) {
      throw new Error(`${name} is not a key. ${(cause as Error).message}`, { cause });
    }
  });
}
