import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { Command } from 'commander';
import { askHost } from '../../host/control/control-client.ts';
import { appFolder, dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { print } from '../output.ts';

const ACTIONS = [
  { action: 'remove', description: 'stop a component and take it out of the app; its data is kept', done: 'Removed' },
  { action: 'start', description: 'start a component, after those that it requires', done: 'Started' },
  {
    action: 'stop',
    description: 'stop a component until it is started again, as it is when an only host restarts',
    done: 'Stopped',
  },
  {
    action: 'restart',
    description: 'replace its process without dropping a request, or upgrade it',
    done: 'Restarted',
  },
] as const;

export function addComponentCommand(program: Command): void {
  const component = program
    .command('component')
    .description('add, remove, start, stop or restart a component of a running app');

  withLocationOptions(component.command('add'))
    .description('add a component and start it')
    .argument('<name|path>', 'one that a manifest lists, one in components/<name>, or the path of a folder')
    .option('--mount <path>', 'where to serve one that no manifest lists')
    .action(async (target: string, options: LocationOptions & { mount?: string }) => {
      const source = isPath(target) ? { dir: appFolder(target) } : { name: target };
      print(`Added ${await askHost(dataFolderOf(options), 'add', { ...source, mountPoint: options.mount })}.`);
    });

  for (const { action, description, done } of ACTIONS) {
    withLocationOptions(component.command(action))
      .description(description)
      .argument('<name>', "the component's name, title or DID")
      .action(async (name: string, options: LocationOptions) => {
        await askHost(dataFolderOf(options), action, { name });
        print(`${done} ${name}.`);
      });
  }
}

/** A scoped name has a slash too, but is no folder. */
function isPath(target: string): boolean {
  return isAbsolute(target) || target.startsWith('.') || (target.includes('/') && existsSync(target));
}
