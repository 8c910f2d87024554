import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { Setting } from '../../host/console/api-types.ts';
import { askHost, NoHostError } from '../../host/control/control-client.ts';
import type { SettingOperations } from '../../host/control/operations.ts';
import { HostError } from '../../host/host-error.ts';
import { appFolderOf, dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { print, printJson, printTable } from '../output.ts';
import { PRELOAD_PATH } from '../preload-path.ts';
import { readHidden } from '../read-hidden.ts';

const SHOWN_LENGTH = 60;

export function addConfigCommand(program: Command): void {
  const config = program.command('config').description('read and change the settings and secrets of components');
  const settingCommand = (name: string): Command =>
    withLocationOptions(config.command(name))
      .argument('<component>', "the component's name, title or DID")
      .argument('<name>', 'a name under "environments" in its manifest, or prefs.<key>');

  settingCommand('set')
    .description('store a setting; a running component is told at once')
    .argument('[value]', "leave it out to type or pipe it in, which keeps a secret out of the shell's history")
    .action(async (component: string, name: string, given: string | undefined, options: LocationOptions) => {
      const value = given ?? (await readHidden(name));
      await withSettings(options, (settings) => settings.changeSetting({ component, name, value }), {
        mustExist: false,
      });
      print(`Set ${name} for ${component}.`);
    });

  settingCommand('unset')
    .description('remove a setting, so that its default applies')
    .action(async (component: string, name: string, options: LocationOptions) => {
      await withSettings(options, (settings) => settings.changeSetting({ component, name }));
      print(`Removed ${name} from ${component}.`);
    });

  settingCommand('get')
    .description('print the value that a component gets')
    .option('--reveal', 'print it even if it is a secret')
    .action(async (component: string, name: string, options: LocationOptions & { reveal?: boolean }) => {
      const reports = await withSettings(options, (settings) =>
        settings.listSettings({ component, reveal: options.reveal }),
      );
      const report = reports.find((setting) => setting.name === name);
      if (!report) throw new HostError(`${component} has no setting ${name}. See: blockyard config list ${component}`);
      if (report.value === null) throw new HostError(`${name} is a secret. Add --reveal to print it.`);
      print(report.value);
    });

  withLocationOptions(config.command('list'))
    .description('list settings, with secrets hidden')
    .argument('[component]', 'only those of this component')
    .option('--json', 'print JSON')
    .action(async (component: string | undefined, options: LocationOptions & { json?: boolean }) => {
      const reports = await withSettings(options, (settings) => settings.listSettings({ component }));
      if (options.json) printJson(reports);
      else if (reports.length === 0) print('There are no settings. A manifest declares them under "environments".');
      else printTable(['COMPONENT', 'NAME', 'VALUE', 'FROM'], reports.map(rowOf));
    });
}

function rowOf({ component, name, value, origin, required }: Setting): string[] {
  const oneLine = value?.replace(/\s+/g, ' ') ?? '[secret]';
  const shown = oneLine.length > SHOWN_LENGTH ? `${oneLine.slice(0, SHOWN_LENGTH - 1)}…` : oneLine;
  return [component, name, shown, origin === 'unset' && required ? 'unset, but required' : origin];
}

/** Goes through the running host if there is one, and straight to the store otherwise. */
async function withSettings<T>(
  options: LocationOptions,
  use: (settings: SettingOperations) => Promise<T>,
  { mustExist = true } = {},
): Promise<T> {
  const folder = dataFolderOf(options);
  try {
    return await use({
      listSettings: (input) => askHost(folder, 'listSettings', input),
      changeSetting: (input) => askHost(folder, 'changeSetting', input),
    });
  } catch (error) {
    if (!(error instanceof NoHostError)) throw error;
  }

  const isNew = !existsSync(folder.store) && !existsSync(folder.clusterMark);
  const appDir = options.app || !options.data || isNew ? appFolderOf(options) : undefined;
  // Fails before a data folder is made beside something that is no app.
  if (appDir) (await import('../../manifest/read-manifest.ts')).readManifest(appDir);
  const { withOfflineSettings } = await import('../../host/control/offline-settings.ts');
  return withOfflineSettings({ folder, appDir, preload: PRELOAD_PATH, mustExist }, use);
}
