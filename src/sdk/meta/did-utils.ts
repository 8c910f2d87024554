export interface ConnectedAccount {
  provider: string;
  did: string;
}

export interface UserInfo<Account extends ConnectedAccount = ConnectedAccount> {
  did?: string;
  sourceProvider?: string;
  connectedAccounts?: Account[] | null;
}

const WALLET_PROVIDER = 'wallet';

export function getPermanentDid(user: UserInfo & { did: string }): string;
export function getPermanentDid(user?: UserInfo | null): string | undefined;
export function getPermanentDid(user?: UserInfo | null): string | undefined {
  return user?.did;
}

export function getConnectedAccounts<Account extends ConnectedAccount>(user?: UserInfo<Account> | null): Account[] {
  return user?.connectedAccounts ?? [];
}

export function getConnectedDids(user?: UserInfo | null): string[] {
  return getConnectedAccounts(user).map(({ did }) => did);
}

/** The user's DID Wallet account. */
export function getWallet<Account extends ConnectedAccount>(user?: UserInfo<Account> | null): Account | undefined {
  return getConnectedAccounts(user).find(({ provider }) => provider === WALLET_PROVIDER);
}

export function getWalletDid(user?: UserInfo | null): string | undefined {
  return getWallet(user)?.did;
}

/** The provider that the user signed in with. */
export function getSourceProvider(user?: UserInfo | null): string {
  return user?.sourceProvider || WALLET_PROVIDER;
}

export function getSourceProviders(user?: UserInfo | null): string[] {
  return getConnectedAccounts(user).map(({ provider }) => provider);
}

export default {
  getPermanentDid,
  getConnectedAccounts,
  getConnectedDids,
  getWallet,
  getWalletDid,
  getSourceProvider,
  getSourceProviders,
};
