import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import compare from 'semver/functions/compare.js';
import valid from 'semver/functions/valid.js';
import type { Component } from '../../manifest/app.ts';
import type { ComponentContext } from './context.ts';
import { runHook, runScript } from './hooks.ts';

/** Everything before a process starts: its folders, an install or upgrade if one is due, and the start hooks. */
export async function prepare(context: ComponentContext, component: Component, signal: AbortSignal): Promise<void> {
  context.checkSettings(component);
  const { did, name, manifest } = component;
  const { components: records, folder } = context.data;
  for (const dir of Object.values(folder.foldersOf(did))) mkdirSync(dir, { recursive: true, mode: 0o700 });

  const before = await records.installationOf(did);
  // A first install makes its data in today's shape, so no migration applies to it.
  let migratedTo = before?.migrated_to ?? manifest.version;
  const record = (): Promise<void> =>
    records.saveInstallation({ did, name, version: manifest.version, migrated_to: migratedTo });

  if (before?.version !== manifest.version) {
    if (before?.version) context.logs.info(`${name}: going from version ${before.version} to ${manifest.version}`);
    await runHook(context, component, 'preInstall', { signal });
    await runHook(context, component, 'postInstall', { signal });
    await record();
  }
  await runHook(context, component, 'preFlight', { signal });

  const order = compare(migratedTo, manifest.version);
  if (order > 0) context.logs.warn(`${name}: its data is from version ${migratedTo}, which is newer than its code.`);
  if (order < 0) {
    for (const { version, file } of migrationsAfter(migratedTo, component)) {
      context.logs.info(`${name}: running migration ${version}`);
      const script = { command: process.execPath, args: [file], label: `migration ${version}`, hookName: 'migration' };
      await runScript(context, component, script, { signal });
      // Recorded one by one, so that a failure repeats none that succeeded.
      migratedTo = version;
      await record();
    }
    migratedTo = manifest.version;
    await record();
  }
  await runHook(context, component, 'preStart', { signal });
}

function migrationsAfter(migratedTo: string, { dir, manifest }: Component): { version: string; file: string }[] {
  const folder = join(dir, 'migration');
  return fileNamesIn(folder)
    .flatMap((name) => {
      const version = valid(/^(.+)\.[cm]?js$/i.exec(name)?.[1]);
      return version ? [{ version, file: join(folder, name) }] : [];
    })
    .filter(({ version }) => compare(version, migratedTo) > 0 && compare(version, manifest.version) <= 0)
    .sort((a, b) => compare(a.version, b.version));
}

function fileNamesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  }
}
