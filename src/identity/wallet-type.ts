import { Role } from './did.ts';
import type { WalletType } from './wallet.ts';

/** A name, or the numbers of the Blocklet wallet libraries. */
export type WalletTypeInput =
  'default' | 'arcblock' | 'eth' | 'ethereum' | { role?: number; pk?: number; hash?: number; address?: number };

const KINDS: Record<string, WalletType['kind']> = {
  default: 'arcblock',
  arcblock: 'arcblock',
  eth: 'ethereum',
  ethereum: 'ethereum',
  // The Blocklet libraries' numbers for the algorithms of key, hash and address.
  '0,1,1': 'arcblock',
  '2,0,0': 'ethereum',
};

const ROLE_NAMES = Object.keys(Role) as WalletType['role'][];

/** Nothing stands for an ArcBlock account. */
export function parseWalletType(input: unknown): WalletType {
  const { role: roleNumber = Role.account, pk = 0, hash = 1, address = 1 } = Object(input);
  const key = typeof input === 'string' ? input : JSON.stringify([pk, hash, address]).slice(1, -1);
  const kind = Object.hasOwn(KINDS, key) ? KINDS[key] : undefined;
  const role = ROLE_NAMES.find((name) => Role[name] === roleNumber);
  if (kind && role) return { kind, role };
  throw new TypeError(
    `Blockyard lacks wallets of the type ${JSON.stringify(input)}. ` +
      `It has "arcblock" and "ethereum", with the roles ${ROLE_NAMES.join(', ')}.`,
  );
}

/** The type of an app's wallet. An Ethereum address has no role in it, and counts as an account. */
export function appWalletType(input: unknown): WalletType {
  const { kind } = parseWalletType(input || undefined);
  return { kind, role: kind === 'ethereum' ? 'account' : 'application' };
}
