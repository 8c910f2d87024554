import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { BillingDb } from '../../billing/data/tables.ts';
import type { Verification } from '../../billing/ledger/verify.ts';
import { CLUSTER_VARIABLES, readClusterConfig } from '../../host/cluster/config.ts';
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
  const { verifyLedger } = await import('../../billing/ledger/verify.ts');
  const db = await openBooks(folder);
  try {
    return await verifyLedger(db);
  } finally {
    await db.destroy();
  }
}

async function openBooks(folder: DataFolder): Promise<BillingDb> {
  const cluster = readClusterConfig();
  if (cluster) return (await import('../../billing/data/open-to-read.ts')).openSharedStoreToRead(cluster.databaseUrl);
  // A file that is still there holds the books as they were before the app moved.
  if (existsSync(folder.clusterMark)) {
    throw new HostError(
      `${folder.root} belongs to an app that keeps its data in PostgreSQL. Set ${CLUSTER_VARIABLES.join(', ')}, as for its hosts.`,
    );
  }
  const { openStore, STORE_FILE } = await import('../../billing/data/open-store.ts');
  const dataDir = folder.foldersOf(BILLING_DID).data;
  if (!existsSync(join(dataDir, STORE_FILE))) {
    throw new HostError(
      `${folder.root} holds no billing data. Name an app that has run billing, with --app or --data.`,
    );
  }
  return openStore(dataDir);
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
