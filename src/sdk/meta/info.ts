import { sha3, toHex } from '../../identity/encoding.ts';
import { callableModule } from './callable-module.ts';
import { getApplicationWallet, type Wallet } from './wallet.ts';

type Variables = { key: string; value?: string }[];

export interface BlockletState {
  meta: { did: string; name?: string; title?: string; version?: string; description?: string };
  environments?: Variables;
  /** These win over `environments`, for all but the name. */
  configs?: Variables;
  settings?: { session?: { salt?: string } };
}

export interface BlockletInfo<W = Wallet> {
  did: string;
  version: string | undefined;
  name: string | undefined;
  description: string | undefined;
  passportColor: string;
  appUrl: string;
  tenantMode: string;
  /** For signing sessions. */
  secret: string;
  wallet: W;
  permanentWallet: W;
}

/** @param nodeSk Needed unless the state has a BLOCKLET_APP_SK, or `returnWallet` is false. */
export function getBlockletInfo(state: BlockletState, nodeSk?: string, options?: { returnWallet?: true }): BlockletInfo;
export function getBlockletInfo(
  state: BlockletState,
  nodeSk: string | undefined,
  options: { returnWallet: boolean },
): BlockletInfo<Wallet | null>;
export function getBlockletInfo(
  state: BlockletState,
  nodeSk?: string,
  { returnWallet = true } = {},
): BlockletInfo<Wallet | null> {
  if (!state?.meta?.did) throw new TypeError("getBlockletInfo needs a blocklet's state: an object with meta.did.");
  const { meta } = state;
  const variables = [state.configs ?? [], state.environments ?? []].flat();
  const variable = (name: string): string | undefined => variables.find(({ key }) => key === name)?.value;
  const details = {
    did: meta.did,
    version: meta.version,
    name: state.environments?.find(({ key }) => key === 'BLOCKLET_APP_NAME')?.value || meta.title || meta.name,
    description: variable('BLOCKLET_APP_DESCRIPTION') ?? meta.description,
    passportColor: variable('BLOCKLET_PASSPORT_COLOR') ?? 'auto',
    appUrl: variable('BLOCKLET_APP_URL') ?? '',
    tenantMode: variable('BLOCKLET_APP_TENANT_MODE') ?? '',
  };
  if (!returnWallet) return { ...details, secret: '', wallet: null, permanentWallet: null };

  const chain = variable('BLOCKLET_APP_CHAIN_TYPE') ?? variable('BLOCKLET_WALLET_TYPE');
  const type = chain === 'eth' || chain === 'ethereum' ? chain : 'default';
  const ownKey = variable('BLOCKLET_APP_SK');
  const permanentKey = ownKey && variable('BLOCKLET_APP_PSK');
  if (!ownKey && !nodeSk) throw new TypeError("Pass the node's secret key, or put BLOCKLET_APP_SK in the state.");
  const wallet = getApplicationWallet(ownKey || meta.did, nodeSk, type);
  return {
    ...details,
    secret: toHex(sha3(wallet.secretKey + wallet.address + (state.settings?.session?.salt ?? ''))),
    wallet,
    permanentWallet: permanentKey ? getApplicationWallet(permanentKey, undefined, type) : wallet,
  };
}

const required = callableModule(getBlockletInfo, { getBlockletInfo });

export default getBlockletInfo;
export { required as 'module.exports' };
