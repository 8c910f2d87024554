import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import type { Database } from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { embeddedFolder, testJob, treeOf } from '../../test/support/data-folders.ts';
import { tempFolder, writeFiles } from '../../test/support/folders.ts';
import { DataFolder } from '../host/data/data-folder.ts';
import { openHostData } from '../host/data/host-data.ts';
import { openEventDatabase } from '../host/events/sqlite/schema.ts';
import { openDatabase } from '../store/sqlite-driver.ts';
import { ArchiveWriter } from './archive/archive-writer.ts';
import type { Entry, Manifest } from './archive/format.ts';
import { backUp } from './backup.ts';
import { restore } from './restore.ts';

const WRITING = 'Writing the backup';
const MB = 1024 * 1024;

async function take(folder: DataFolder, job = testJob(), destination = tempFolder(), force = false) {
  return (await backUp({ ...job, folder, destination, force, release: '1.0.0' })).file;
}

const newFolder = () => new DataFolder(join(tempFolder(), 'restored'));

async function put(file: string, folder = newFolder(), force = false, job = testJob()) {
  return { folder, ...(await restore({ ...job, folder, file, force })) };
}

async function appOf(folder: DataFolder) {
  const data = await openHostData(folder);
  await data.close();
  return data.keys.app.did;
}

function openUntilDone(file: string) {
  const database = openDatabase(file);
  onTestFinished(() => void database.close());
  return database;
}

describe('a backup', () => {
  test('keeps the keys, and files of any name with their modes, times and links', async () => {
    const names = fc
      .sample(fc.string({ unit: 'binary', minLength: 1, maxLength: 40 }), 60)
      .map((name) => `n${name.replace(/[/\0]/g, '')}`);
    const deep = `${'long-name-'.repeat(20)}/${'é'.repeat(100)}/a b\n\\c=d`;
    const folder = await embeddedFolder({
      ...Object.fromEntries(names.map((name) => [`z1/${name}`, name])),
      [deep]: randomBytes(2 * MB + 1),
      'z1/empty': '',
      'z1/checksums.jsonl': 'not ours',
    });
    const at = (name: string) => join(folder.appData, name);
    fs.mkdirSync(at('z1/nothing'), { mode: 0o750 });
    fs.chmodSync(at('z1/empty'), 0o541);
    fs.utimesSync(at('z1/empty'), 4e9, 4e9);
    fs.symlinkSync(`../${deep}`, at('z1/link'));
    const file = await take(folder);
    const { folder: restored } = await put(file);

    expect(treeOf(restored.appData)).toEqual(treeOf(folder.appData));
    expect(fs.statSync(join(restored.appData, 'z1/empty')).mtimeMs).toBe(4e12);
    expect(await appOf(restored)).toBe(await appOf(folder));
    expect([file, restored.root].map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
    expect(fs.readdirSync(join(file, '..'))).toEqual([expect.stringMatching(/^blockyard-\d{8}T\d{6}Z\.tar$/)]);
    expect(String(execFileSync('tar', ['-xOf', file, 'app/z1/checksums.jsonl']))).toBe('not ours');
  });

  test('points links within the data at the new place, and warns of those that lead outside', async () => {
    const outside = tempFolder({ kept: 'on another disk' });
    const folder = await embeddedFolder({ 'z1/file': 'text', '.config/registry.json': '{}' });
    fs.symlinkSync(join(folder.appData, 'z1/file'), join(folder.appData, 'z1/inner'));
    fs.symlinkSync(outside, join(folder.appData, 'z1/outer'));
    fs.symlinkSync(outside, join(folder.appData, 'z2'));
    const job = testJob();
    const { appData } = (await put(await take(folder, job))).folder;

    expect(Object.keys(treeOf(appData))).toEqual(['/z1', '/z1/file', '/z1/inner', '/z1/outer', '/z2', '/z2/kept']);
    expect(fs.readlinkSync(join(appData, 'z1/inner'))).toBe('file');
    expect(job.warnings).toEqual([expect.stringContaining('app/z1/outer is a link')]);
  });

  test.each(['WAL', 'DELETE'])("has one moment of a component's database in %s mode", async (mode) => {
    const folder = await embeddedFolder({ 'z1/.keep': '' });
    const live = openUntilDone(join(folder.appData, 'z1/books'));
    live.exec(`PRAGMA journal_mode = ${mode}; PRAGMA wal_autocheckpoint = 0; PRAGMA busy_timeout = 0;
      CREATE TABLE first AS SELECT 100 AS amount; CREATE TABLE filler AS SELECT zeroblob(${20 * MB});
      CREATE TABLE last AS SELECT 0 AS amount`);
    const transfer = live.transaction(() =>
      live.exec('UPDATE first SET amount = amount - 1; UPDATE last SET amount = amount + 1'),
    );
    let refusals = 0;
    const job = testJob(() => {
      try {
        transfer();
      } catch {
        refusals++;
      }
    });
    const { appData } = (await put(await take(folder, job))).folder;

    expect(fs.readdirSync(join(appData, 'z1'))).toEqual(['.keep', 'books']);
    const amounts = (database: Database) =>
      database.prepare('SELECT * FROM first, last').raw().get() as [number, number];
    const [first, last] = amounts(openUntilDone(join(appData, 'z1/books')));
    expect(first + last).toBe(100);
    expect(last).toBeGreaterThan(0);
    expect(last).toBeLessThan(amounts(live)[1]);
    expect(refusals > 0).toBe(mode === 'DELETE');
  });

  test('leaves an uploaded database as it is, whatever its header says', async () => {
    const real = openUntilDone(':memory:').exec('CREATE TABLE t (a)').serialize();
    const uploads = Array.from({ length: 84 * 2 }, (_, index) => {
      const bytes = Buffer.from(real);
      bytes[16 + (index >> 1)] = index % 2 ? 2 : 255;
      return [`z1/${index}`, bytes];
    });
    const folder = await embeddedFolder(Object.fromEntries(uploads));
    const before = treeOf(folder.appData);
    const { appData } = (await put(await take(folder))).folder;
    expect(treeOf(folder.appData)).toEqual(before);
    expect(treeOf(appData)).toEqual(before);
  });

  test("delivers again an event that was acknowledged after its subscriber's data was copied", async () => {
    const folder = await embeddedFolder();
    const log = openEventDatabase(join(folder.root, 'events.db'));
    onTestFinished(() => void log.close());
    log.exec("INSERT INTO events VALUES (1, 0, 'shop', 'e1', 't', '{}'); INSERT INTO consumers VALUES ('mail', 0, 1)");
    const job = testJob((step) => step === 'Copying databases' && log.exec('UPDATE consumers SET position = 1'));
    const { root } = (await put(await take(folder, job))).folder;
    const position = (database: Database) => database.prepare('SELECT position FROM consumers').pluck().get();
    expect([log, openUntilDone(join(root, 'events.db'))].map(position)).toEqual([1, 0]);
  });

  test('has whole versions of files that are rewritten, grown or deleted meanwhile', async () => {
    const [rewritten, grown] = [Buffer.alloc(MB + 5, 'new'), randomBytes(3 * MB)];
    for (const [change, expected] of [
      [(path: string) => fs.writeFileSync(path, rewritten), rewritten],
      [(path: string) => fs.appendFileSync(path, 'more'), grown],
      [(path: string) => fs.rmSync(path), grown],
    ] as const) {
      const folder = await embeddedFolder({ a: grown, b: 'deleted before its turn' });
      let written = 0;
      // The key and the host's store come first.
      const job = testJob((step) => {
        if (step !== WRITING || ++written !== 3) return;
        change(join(folder.appData, 'a'));
        fs.rmSync(join(folder.appData, 'b'));
      });
      const { appData } = (await put(await take(folder, job))).folder;
      expect(fs.readdirSync(appData)).toEqual(['a']);
      expect(fs.readFileSync(join(appData, 'a')).equals(expected)).toBe(true);
    }
  });

  test('replaces a file only when told to, and only once it is whole', async () => {
    const folder = await embeddedFolder({ a: 'text' });
    const dir = tempFolder({ 'old.tar': 'earlier' });
    const [file, before] = [join(dir, 'old.tar'), treeOf(dir)];
    const stopped = testJob((step, stop) => step === WRITING && stop());
    await expect(take(folder, testJob(), file)).rejects.toThrow('replace it with --force');
    await expect(take(folder, stopped, file, true)).rejects.toThrow('Stopped.');
    await expect(take(folder, testJob(), folder.store, true)).rejects.toThrow("a name that the app's data uses");
    expect(treeOf(dir)).toEqual(before);
    expect((await put(await take(folder, testJob(), file, true))).files).toBe(3);
  });

  test('is refused for a folder without an app, without its key, or with a damaged store', async () => {
    await expect(take(newFolder())).rejects.toThrow('holds no app');
    const folder = await embeddedFolder();
    const store = fs.readFileSync(folder.store);
    for (const damaged of [Buffer.from(store).fill(7, 8192), Buffer.from('no database')]) {
      fs.writeFileSync(folder.store, damaged);
      await expect(take(folder)).rejects.toThrow('host.db is damaged');
    }
    fs.rmSync(folder.sealingKey);
    await expect(take(folder)).rejects.toThrow('sealing.key is missing');
  });
});

describe('a restore', () => {
  /** An archive whose checksums are right, with a real app's key and store before the given entries. */
  async function handMade(entries: Partial<Entry>[], version = 1, source?: DataFolder) {
    const { root } = source ?? (await embeddedFolder());
    const file = join(tempFolder(), 'made.tar');
    const manifest = { version, blockyard: '9.0.0', createdAt: new Date().toISOString() } as Manifest;
    const archive = await ArchiveWriter.create(file, tempFolder(), manifest);
    const plain = { name: '', type: 'file', mode: 0o700, mtime: 1 } as const;
    for (const name of ['sealing.key', 'host.db']) {
      const content = fs.readFileSync(join(root, name));
      await archive.add({ ...plain, name }, content.length, [content]);
    }
    for (const entry of [{ name: 'app', type: 'directory' } as const, ...entries]) {
      await archive.add({ ...plain, ...entry });
    }
    await archive.finish();
    return file;
  }

  test('refuses an archive that is cut short or has a changed byte, and keeps the data that is there', async () => {
    const content = randomBytes(5000);
    const whole = fs.readFileSync(await take(await embeddedFolder({ 'z1/photo': content })));
    const target = await embeddedFolder({ 'z1/photo': 'good' });
    const [before, file] = [treeOf(target.root), join(tempFolder(), 'bad.tar')];
    const end = whole.lastIndexOf('}\n');
    const header = whole.indexOf('app/z1/photo');
    const cuts = [0, 100, 512, 1024, header, header + 600, whole.lastIndexOf('checksums.jsonl'), end];
    const flips = [whole.indexOf('1.0.0'), whole.indexOf('SQLite') + 5000, header + 8, header + 2000, end - 5];
    for (const bytes of [
      ...cuts.map((length) => whole.subarray(0, length)),
      ...flips.map((at) => Buffer.from(whole).fill((whole[at] as number) ^ 1, at, at + 1)),
      Buffer.concat([whole, whole]),
    ]) {
      fs.writeFileSync(file, bytes);
      await expect(put(file, target, true)).rejects.toThrow(
        /bad\.tar is (damaged or incomplete|not a Blockyard backup).* Nothing was changed/,
      );
      expect(treeOf(target.root)).toEqual(before);
    }
  });

  test('refuses a newer format of the archive or of a store, and a key that does not fit', async () => {
    await expect(put(await handMade([], 2))).rejects.toThrow(/is in format 2.*Upgrade Blockyard/);
    const source = await embeddedFolder();
    fs.writeFileSync(source.sealingKey, 'another');
    await expect(put(await handMade([], 1, source))).rejects.toThrow("does not open the app's keys");
    openUntilDone(source.store).exec('UPDATE schema_versions SET version = 99').close();
    await expect(put(await handMade([], 1, source))).rejects.toThrow(/is in format 99.*Upgrade Blockyard/);
  });

  test('refuses entries that would leave the folder, and leaves no trace', async () => {
    const parent = tempFolder();
    const link = { name: 'app/link', type: 'symlink', link: parent } as const;
    for (const entries of [
      [{ name: '../../escaped' }],
      [{ name: 'app/../../../escaped' }],
      [{ name: join(parent, 'escaped') }],
      [link, { name: 'app/link/escaped' }],
      [link, { name: 'app/link', type: 'directory' } as const, { name: 'app/link/escaped' }],
      [{ ...link, link: join(parent, 'escaped') }, { name: 'app/link' }],
      [{ ...link, name: 'events.db', link: join(parent, 'escaped') }],
      [{ name: 'control.json' }],
    ]) {
      const restoring = put(await handMade(entries), new DataFolder(join(parent, 'data')));
      await expect(restoring).rejects.toThrow(/could leave the data folder|twice|no part of an app's data/);
      expect(fs.readdirSync(parent)).toEqual([]);
    }
  });

  test('needs --force for a folder with data, and then keeps that data aside', async () => {
    const [source, target] = [await embeddedFolder({ a: 'new' }), await embeddedFolder({ b: 'old' })];
    const [file, oldApp, before] = [await take(source), await appOf(target), treeOf(target.root)];
    await expect(put(file, target)).rejects.toThrow('is not empty');
    const stopped = testJob((_, stop) => stop());
    await expect(put(file, target, true, stopped)).rejects.toThrow('Stopped.');
    expect(treeOf(target.root)).toEqual(before);

    const aside = new DataFolder((await put(file, target, true)).aside as string);
    expect([target, aside].map(({ appData }) => fs.readdirSync(appData))).toEqual([['a'], ['b']]);
    expect([await appOf(target), await appOf(aside)]).toEqual([await appOf(source), oldApp]);
  });

  test("puts the components' data where a link leads", async () => {
    const [target, disk] = [await embeddedFolder(), tempFolder({ b: 'old' })];
    fs.symlinkSync(disk, target.appData);
    const { aside } = await put(await take(await embeddedFolder({ a: 'new' })), target, true);
    expect(fs.readFileSync(join(disk, 'a'), 'utf8')).toBe('new');
    expect(fs.readdirSync(join(aside as string, 'app'))).toEqual(['b']);
    expect(fs.readdirSync((await put(await take(target))).folder.appData)).toEqual(['a']);
  });

  test('that was killed keeps a host from starting afresh, until it is run again', async () => {
    const [source, target] = [await embeddedFolder({ a: 'text' }), newFolder()];
    writeFiles(target.restoreStage, { 'app/a': 'te' });
    await expect(appOf(target)).rejects.toThrow('was cut short');
    await put(await take(source), target);
    expect(await appOf(target)).toBe(await appOf(source));
    expect(fs.existsSync(target.restoreStage)).toBe(false);
  });
});
