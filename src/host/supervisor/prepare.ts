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
/** A host that has lost the lock notices within a second, and its script then has two to end. */
const TAKEOVER_MS = 5000;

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
  for (;;) {
    try {
      await prepareData(context, component, signal, explain);
      break;
    } catch (error) {
      if (!isStoreUnavailable(error)) throw error;
      explain('it is waiting for the database');
      await pause(RETRY_MS, signal);
    }
  }
  await runHook(context, component, 'preStart', { signal });
}

/**
 * Of the hosts that find an install or an upgrade due, one does it while the others wait.
 * Each runs `preFlight`, but in turn, because that is where many components migrate a database of their own.
 */
async function prepareData(
  context: ComponentContext,
  component: Component,
  signal: AbortSignal,
  explain: (reason: string) => void,
): Promise<void> {
  const { did, name, manifest } = component;
  const { components, db, cluster } = context.data;
  const hasWork = (record: Installation | undefined): boolean =>
    !record ||
    needsInstall(context, component, record) ||
    compare(record.migrated_to, manifest.version) < 0 ||
    Boolean(manifest.scripts.preFlight);

  const seen = await components.installationOf(did);
  if (seen && compare(seen.migrated_to, manifest.version) > 0) {
    context.logs.warn(`${name}: its data is from version ${seen.migrated_to}, which is newer than its code.`);
  }
  if (!hasWork(seen)) return;
  if (!cluster) return runScripts(context, component, components, seen, signal);

  const work = async (held: HostDb, lost: AbortSignal): Promise<void> => {
    const records = new ComponentRecords(held);
    const before = await records.installationOf(did);
    if (!hasWork(before)) return;
    // Once the lock is lost, another host may begin the same script.
    const whileHeld = AbortSignal.any([signal, lost]);
    if (!(await records.beginScripts(did))) {
      explain('an install or a migration was cut short, and is about to go on');
      await pause(TAKEOVER_MS, whileHeld);
    }
    await runScripts(context, component, records, before, whileHeld).finally(() => records.endScripts(did));
  };
  const onWait = (): void => explain('it is waiting for another host, which is installing or migrating it');
  await withLock(db, `install ${did}`, work, { signal, onWait });
}

/** Fails with the signal's own reason, which `sleep` would wrap. */
function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => signal.throwIfAborted());
}

/** On several machines, older code is that of a host which a rolling deploy has not reached yet. */
function needsInstall({ data }: ComponentContext, { manifest }: Component, { version }: Installation): boolean {
  return (
    version === null || (version !== manifest.version && !(data.cluster && compare(manifest.version, version) <= 0))
  );
}

async function runScripts(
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
