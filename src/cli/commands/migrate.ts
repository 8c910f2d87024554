import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { Migrated } from '../../backup/migrate/migrate-app.ts';
import { CLUSTER_VARIABLES, readClusterConfig } from '../../host/cluster/config.ts';
import type { DataFolder } from '../../host/data/data-folder.ts';
import { HostError } from '../../host/host-error.ts';
import { exitSoon } from '../exit-soon.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { paint, print, printTable, shellWord } from '../output.ts';
import { runJob } from '../progress-display.ts';

export function addMigrateCommand(program: Command): void {
  withLocationOptions(program.command('migrate'))
    .description('move a stopped app into PostgreSQL and NATS, leaving its data folder as it is')
    .action(async (location: LocationOptions) => {
      const cluster = readClusterConfig();
      if (!cluster) throw new HostError(`Say where the app is to go: set ${CLUSTER_VARIABLES.join(', ')}.`);
      const folder = dataFolderOf(location);
      // Loaded here, so that the host does not carry it.
      const { migrateApp } = await import('../../backup/migrate/migrate-app.ts');
      const migrated = await runJob((job) => migrateApp({ ...job, folder, cluster })).finally(exitSoon);
      if (migrated) printCounts(migrated);
      else print('An earlier run has moved this app. Nothing was copied now.');
      printNextSteps(folder, !migrated);
    });
}

function printCounts({ rows, billing, events }: Migrated): void {
  const counts = {
    settings: rows.settings,
    users: rows.users,
    logins: rows.logins,
    components: rows.installations,
    customers: billing?.rows.customers,
    'meter events': billing?.rows.meter_events,
    'ledger entries': billing?.rows.ledger_entries,
    events: events.events,
    'waiting deliveries': events.waiting,
    'dead letters': events.deadLetters,
  };
  print(paint('green', `Moved the app into PostgreSQL and NATS. All counts${billing ? ' and balances' : ''} agree.\n`));
  printTable(
    ['WHAT', 'COUNT'],
    Object.entries(counts).flatMap(([what, count]) =>
      count === undefined ? [] : [[what, count.toLocaleString('en')]],
    ),
  );
  if (!billing?.differenceCount) return;
  const warning = `\nBilling records that differ from the ledger, as they did before: ${billing.differenceCount}. See: blockyard billing verify`;
  print(paint('yellow', warning));
}

function printNextSteps({ root, appData }: DataFolder, isRepeat: boolean): void {
  print('\nNext, with a folder that every host sees, such as /mnt/app:');
  if (existsSync(appData) && isRepeat) {
    print(`  Copy the content of ${appData} into it, unless you have: a second copy would overwrite newer files.`);
  } else if (existsSync(appData)) {
    print("  Copy the components' files into it. They were not moved.");
    print(`    cp -a ${shellWord(`${appData}/.`)} /mnt/app/`);
  }
  print('  On each machine, set the same three variables and start the app.');
  print('    blockyard start <app> --data <a new folder> --shared-data /mnt/app');
  print('  Keep a copy of BLOCKYARD_SECRET: the keys cannot be opened without it.');
  print(`\n${root} is as it was. Do not run the app from it any more, unless you mean to go back.`);
}
