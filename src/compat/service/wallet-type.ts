import { z } from 'zod';
import { Role } from '../../identity/did.ts';
import type { WalletType } from '../../identity/wallet.ts';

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

/** Reads the type of a wallet as the published SDK writes it: a name, numbers, or nothing. */
export const walletType = z
  .unknown()
  .optional()
  .transform((input, context): WalletType => {
    const { role: roleNumber = Role.account, pk = 0, hash = 1, address = 1 } = Object(input);
    const key = typeof input === 'string' ? input : JSON.stringify([pk, hash, address]).slice(1, -1);
    const kind = Object.hasOwn(KINDS, key) ? KINDS[key] : undefined;
    const role = ROLE_NAMES.find((name) => Role[name] === roleNumber);
    if (kind && role) return { kind, role };
    context.addIssue(
      `Blockyard lacks wallets of the type ${JSON.stringify(input)}. ` +
        `It has "arcblock" and "ethereum", with the roles ${ROLE_NAMES.join(', ')}.`,
    );
    return z.NEVER;
  });
