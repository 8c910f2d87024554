import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../protocol/package-file.ts';
import { addBackupCommand } from './commands/backup.ts';
import { addBillingCommand } from './commands/billing.ts';
import { addCheckCommand } from './commands/check.ts';
import { addComponentCommand } from './commands/component.ts';
import { addConfigCommand } from './commands/config.ts';
import { addEventsCommand } from './commands/events.ts';
import { addInitCommand } from './commands/init.ts';
import { addLogsCommand } from './commands/logs.ts';
import { addMigrateCommand } from './commands/migrate.ts';
import { addRestoreCommand } from './commands/restore.ts';
import { addStartCommands } from './commands/start.ts';
import { addStatusCommand } from './commands/status.ts';
import { addUsersCommand } from './commands/users.ts';

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const program = new Command('blockyard')
    .description('Runs a web app made of components from its blocklet.yml.')
    .version(version)
    .showHelpAfterError('Add --help for usage.')
    .addHelpText('after', '\nTo begin:\n  blockyard init demo\n  blockyard start demo');

  addInitCommand(program);
  addStartCommands(program);
  addCheckCommand(program);
  addStatusCommand(program);
  addLogsCommand(program);
  addComponentCommand(program);
  addConfigCommand(program);
  addUsersCommand(program);
  addEventsCommand(program);
  addBillingCommand(program);
  addBackupCommand(program);
  addRestoreCommand(program);
  addMigrateCommand(program);
  return program;
}
