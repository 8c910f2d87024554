import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { DataFolder } from '../host/data/data-folder.ts';

const DEFAULT_DATA_FOLDER = '.blockyard';

export interface LocationOptions {
  app?: string;
  data?: string;
}

export function withDataOption(command: Command): Command {
  return command.option('--data <dir>', `the data folder (default: <app>/${DEFAULT_DATA_FOLDER})`);
}

/** For commands that act on an app without taking it as an argument. */
export function withLocationOptions(command: Command): Command {
  return withDataOption(command.option('--app <dir>', "the app's folder (default: the one you are in)"));
}

/** The folder of an app that was named by its folder or by its manifest. */
export function appFolder(path: string): string {
  return resolve(statSync(path, { throwIfNoEntry: false })?.isFile() ? dirname(path) : path);
}

export function dataFolderOf(options: LocationOptions): DataFolder {
  return new DataFolder(options.data ?? join(appFolderOf(options), DEFAULT_DATA_FOLDER));
}

/** Without `--app`, the nearest folder upwards that has been started, so that commands work inside a component too. */
export function appFolderOf({ app }: LocationOptions): string {
  if (app) return appFolder(app);
  for (let dir = process.cwd(); dir !== dirname(dir); dir = dirname(dir)) {
    if (existsSync(join(dir, DEFAULT_DATA_FOLDER))) return dir;
  }
  return process.cwd();
}
