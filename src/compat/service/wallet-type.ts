import { z } from 'zod';
import type { WalletType } from '../../identity/wallet.ts';
import { parseWalletType } from '../../identity/wallet-type.ts';

/** Reads the type of a wallet as the published SDK writes it: a name, numbers, or nothing. */
export const walletType = z
  .unknown()
  .optional()
  .transform((input, context): WalletType => {
    try {
      return parseWalletType(input);
    } catch (error) {
      context.addIssue((error as Error).message);
      return z.NEVER;
    }
  });
