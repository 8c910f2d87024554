import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { CLUSTER_VARIABLES, readClusterConfig } from '../../host/cluster/config.ts';
import { HostError } from '../../host/host-error.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { paint, print, shellWord } from '../output.ts';
import { quantity, runJob } from '../progress-display.ts';

export function addBackupCommand(program: Command): void {
  withLocationOptions(program.command('backup'))
    .description("write an app's keys and data into one file, whether or not it runs")
    .argument('[file]', 'the file to write, or a folder for blockyard-<time>.tar', '.')
    .option('--force', 'replace the file if it exists')
    .action(async (destination: string, { force = false, ...location }: LocationOptions & { force?: boolean }) => {
      const folder = dataFolderOf(location);
      if (readClusterConfig() || existsSync(folder.clusterMark)) {
        throw new HostError(
          [
            'This app keeps its data in PostgreSQL and NATS, and "blockyard backup" is for one that does not. Back up, in this order:',
            '  1. the database, with pg_dump',
            '  2. the app\'s streams, with "nats stream backup"',
            `  3. the shared folder, ${folder.appData}`,
            'Keep BLOCKYARD_SECRET too: the keys in the database cannot be opened without it.',
            `To back up an app that has not moved there, unset ${CLUSTER_VARIABLES.join(', ')}.`,
          ].join('\n'),
        );
      }
      // Loaded here, so that the host does not carry it.
      const { backUp } = await import('../../backup/backup.ts');
      const release = program.version() ?? '';
      const { file, bytes, files } = await runJob((job) => backUp({ ...job, folder, destination, force, release }));
      print(`Wrote ${file}: ${quantity(files, 'files')}, ${quantity(bytes, 'bytes')}.`);
      print(paint('yellow', "It holds the app's keys and is not encrypted. Keep it where only you can read it."));
      print(`To restore it: blockyard restore ${shellWord(file)}`);
    });
}
