import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { CLUSTER_VARIABLES, readClusterConfig } from '../../host/cluster/config.ts';
import { HostError } from '../../host/host-error.ts';
import { appFolderOf, dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { print, shellWord } from '../output.ts';
import { quantity, runJob } from '../progress-display.ts';

export function addRestoreCommand(program: Command): void {
  withLocationOptions(program.command('restore'))
    .description("check a backup, and put it into a stopped app's data folder")
    .argument('<file>', 'a file that "blockyard backup" wrote')
    .option('--force', 'move aside the data that the folder holds')
    .action(async (file: string, { force = false, ...location }: LocationOptions & { force?: boolean }) => {
      const folder = dataFolderOf(location);
      // Even with --force: other hosts may be using the components' data.
      if (readClusterConfig() || existsSync(folder.clusterMark)) {
        throw new HostError(
          [
            'This app keeps its data in PostgreSQL and NATS, and "blockyard restore" is for one that does not.',
            'Stop every host, and put back the database with pg_restore, the streams with "nats stream restore", and the shared folder.',
            `For a file that "blockyard backup" wrote, unset ${CLUSTER_VARIABLES.join(', ')}, restore it into a new folder with --data, and then run "blockyard migrate".`,
          ].join('\n'),
        );
      }
      const named = appFolderOf(location);
      // With --data alone, the folder that the command is run in says nothing about the app.
      const isApp = (location.app || !location.data) && existsSync(join(named, 'blocklet.yml'));
      const appDir = isApp ? named : undefined;
      // Loaded here, so that the host does not carry it.
      const { restore } = await import('../../backup/restore.ts');
      const { createdAt, files, aside } = await runJob((job) => restore({ ...job, folder, file, force, appDir }));
      print(`Restored the backup of ${createdAt} into ${folder.root}: ${quantity(files, 'files')}.`);
      if (aside) print(`The data that was there is now in ${aside}. Delete it when you no longer need it.`);
      const data = location.data ? ` --data ${shellWord(folder.root)}` : '';
      print(`To start the app: blockyard start ${appDir ? shellWord(appDir) : '<app>'}${data}`);
    });
}
