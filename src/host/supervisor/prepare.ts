import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import compare from 'semver/functions/compare.js';
import valid from 'semver/functions/valid.js';
import type { Component } from '../../manifest/app.ts';
import { withLock } from '../../store/advisory-lock.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import { ComponentRecords, type Installation } from '../data/component-records.ts';
import type { HostDb } from '../data/schema.ts';
import type { ComponentContext } from './context.ts';
import { runHook, runScript } from './hooks.ts';

const RETRY_MS = 500;

/**
 * Everything before a process starts: its folders, an install or upgrade if one is due, and the start hooks.
 * @param onWait Gets the reason when another host, or the database, holds it up.
 */
export async function prepare(
  context: ComponentContext,
  component: Component,
  signal: AbortSignal,
  onWait?: (reason: string) => void,
): Promise<void> {
  context.checkSettings(component);
  for (const dir of Object.values(context.data.folder.foldersOf(component.did))) {
    mkdirSync(dir, { recursive: true, mode: 0o700 });
  }

  let lastReason: string | undefined;
  const explain = (reason: string): void => {
    if (reason === lastReason) return;
    lastReason = reason;
    context.logs.info(`${component.name}: ${reason}`);
    onWait?.(reason);
  };
  let hasUpgraded: boolean | undefined;
  while (hasUpgraded === undefined) {
    hasUpgraded = await upgradeIfDue(context, component, signal, explain).catch(async (error: unknown) => {
      if (!isStoreUnavailable(error)) throw error;
      explain('it is waiting for the database');
      await sleep(RETRY_MS);
      signal.throwIfAborted();
      return undefined;
    });
  }
  // An upgrade runs it too, before the migrations.
  if (!hasUpgraded) await runHook(context, component, 'preFlight', { signal });
  await runHook(context, component, 'preStart', { signal });
}

/** Of the hosts that find an install or an upgrade due, one does it while the others wait. True for that one. */
async function upgradeIfDue(
  context: ComponentContext,
  component: Component,
  signal: AbortSignal,
  explain: (reason: string) => void,
): Promise<boolean> {
  const { did, name, manifest } = component;
  const isDue = (record: Installation | undefined): boolean =>
    !record || needsInstall(context, component, record) || compare(record.migrated_to, manifest.version) < 0;

  const seen = await context.data.components.installationOf(did);
  if (seen && compare(seen.migrated_to, manifest.version) > 0) {
    context.logs.warn(`${name}: its data is from version ${seen.migrated_to}, which is newer than its code.`);
  }
  if (!isDue(seen)) return false;

  const work = async (held: HostDb, lost: AbortSignal): Promise<boolean> => {
    const records = new ComponentRecords(held);
    const before = await records.installationOf(did);
    if (!isDue(before)) return false;
    // Once the lock is lost, another host may begin the same script.
    await upgrade(context, component, records, before, AbortSignal.any([signal, lost]));
    return true;
  };
  const onWait = (): void => explain('it is waiting for another host, which is installing or migrating it');
  return withLock(context.data.db, `install ${did}`, work, { signal, onWait });
}

/** On several machines, older code is that of a host which a rolling deploy has not reached yet. */
function needsInstall({ data }: ComponentContext, { manifest }: Component, { version }: Installation): boolean {
  return (
    version === null || (version !== manifest.version && !(data.cluster && compare(manifest.version, version) <= 0))
  );
}

async function upgrade(
  context: ComponentContext,
  component: Component,
  records: ComponentRecords,
  before: Installation | undefined,
  signal: AbortSignal,
): Promise<void> {
  const { did, name, manifest } = component;
  // A first install makes its data in today's shape, so no migration applies to it.
  const record: Installation = { did, version: null, migrated_to: manifest.version, ...before, name };
  const save = (fields: Partial<Installation>): Promise<void> =>
    records.saveInstallation(Object.assign(record, fields));

  if (needsInstall(context, component, record)) {
    if (record.version) context.logs.info(`${name}: going from version ${record.version} to ${manifest.version}`);
    await runHook(context, component, 'preInstall', { signal });
    await runHook(context, component, 'postInstall', { signal });
    await save({ version: manifest.version });
  }
  await runHook(context, component, 'preFlight', { signal });

  if (compare(record.migrated_to, manifest.version) >= 0) return;
  for (const { version, file } of migrationsAfter(record.migrated_to, component)) {
    context.logs.info(`${name}: running migration ${version}`);
    const script = { command: process.execPath, args: [file], label: `migration ${version}`, hookName: 'migration' };
    await runScript(context, component, script, { signal });
    // Recorded one by one, so that a failure repeats none that succeeded.
    await save({ migrated_to: version });
  }
  await save({ migrated_to: manifest.version });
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
