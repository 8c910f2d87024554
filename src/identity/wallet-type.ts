import { Role } from './did.ts';

export interface WalletType {
  kind: 'arcblock' | 'ethereum';
  role: keyof typeof Role;
}

/** A type as the Blocklet wallet libraries number it: the role, and the algorithms of key, hash and address. */
export type TypeNumbers = Record<'role' | 'pk' | 'hash' | 'address', number>;

export type WalletTypeInput = 'default' | 'arcblock' | 'eth' | 'ethereum' | Partial<TypeNumbers>;

const ALGORITHMS = { arcblock: { pk: 0, hash: 1, address: 1 }, ethereum: { pk: 2, hash: 0, address: 0 } };

const KINDS: Record<string, WalletType['kind']> = {
  default: 'arcblock',
  arcblock: 'arcblock',
  eth: 'ethereum',
  ethereum: 'ethereum',
  [JSON.stringify(ALGORITHMS.arcblock)]: 'arcblock',
  [JSON.stringify(ALGORITHMS.ethereum)]: 'ethereum',
};

const ROLE_NAMES = Object.keys(Role) as WalletType['role'][];

/** Nothing stands for an ArcBlock account. */
export function parseWalletType(input: unknown): WalletType {
  const { role: roleNumber = Role.account, pk = 0, hash = 1, address = 1 } = Object(input);
  const key = typeof input === 'string' ? input : JSON.stringify({ pk, hash, address });
  const kind = Object.hasOwn(KINDS, key) ? KINDS[key] : undefined;
  const role = ROLE_NAMES.find((name) => Role[name] === roleNumber);
  if (kind && role) return { kind, role };
  throw new TypeError(
    `Blockyard lacks wallets of the type ${JSON.stringify(input)}. ` +
      `It has "arcblock" and "ethereum", with the roles ${ROLE_NAMES.join(', ')}.`,
  );
}

export function numbersOf({ kind, role }: WalletType): TypeNumbers {
  return { role: Role[role], ...ALGORITHMS[kind] };
}

/** The type of an app's wallet. An Ethereum address has no role in it, and counts as an account. */
export function appWalletType(input: unknown): WalletType {
  // The role follows from the kind, so one that Blockyard lacks does no harm.
  const { kind } = parseWalletType(typeof input === 'object' ? { ...input, role: undefined } : input || undefined);
  return { kind, role: kind === 'ethereum' ? 'account' : 'application' };
}
