import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Verification } from '../../billing/ledger/verify.ts';
import type { DataFolder } from '../../host/data/data-folder.ts';
import { HostError } from '../../host/host-error.ts';
import { BILLING_DID } from '../../protocol/billing.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { paint, print, printJson, printTable } from '../output.ts';

export function addBillingCommand(program: Command): void {
  const billing = program.command('billing').description("check the built-in billing's books");
  withLocationOptions(billing.command('verify'))
    .description('recompute balances and statistics from the ledger, and report any difference')
    .option('--json', 'print JSON')
    .action(async (options: LocationOptions & { json?: boolean }) => {
      const verification = await verify(dataFolderOf(options));
      const ok = verification.differenceCount === 0;
      if (options.json) printJson({ ok, ...verification });
      else printVerification(verification);
      if (!ok) process.exitCode = 1;
    });
}

/** Reads a snapshot of the store itself, so the app may be running or not. */
async function verify(folder: DataFolder): Promise<Verification> {
  // Loaded here, so that the host does not carry them.
  const { openStore, STORE_FILE } = await import('../../billing/data/open-store.ts');
  const { verifyLedger } = await import('../../billing/ledger/verify.ts');
  const dataDir = folder.foldersOf(BILLING_DID).data;
  if (!existsSync(join(dataDir, STORE_FILE))) {
    throw new HostError(
      `${folder.root} holds no billing data. Name an app that has run billing, with --app or --data.`,
    );
  }
  const db = await openStore(dataDir);
  try {
    return await verifyLedger(db);
  } finally {
    await db.destroy();
  }
}

function printVerification({ checked, differenceCount, differences }: Verification): void {
  const { customers, grants, events, entries } = checked;
  print(`Checked: customers ${customers}, grants ${grants}, events ${events}, ledger entries ${entries}.`);
  if (differenceCount === 0) {
    print(paint('green', 'Every balance and statistic agrees with the ledger.'));
    return;
  }
  print(paint('red', `Records that differ from the ledger: ${differenceCount}. Amounts are in the smallest unit.\n`));
  printTable(
    ['RECORD', 'ID', 'FIELD', 'STORED', 'EXPECTED'],
    differences.map(({ subject, id, field, stored, expected }) => [subject, id, field, stored, expected]),
  );
  print('\nNothing was changed. If the store was edited or damaged, restore it from a backup.');
}
