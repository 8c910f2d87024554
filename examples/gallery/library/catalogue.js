// What is known of each uploaded photo, in a file named after the upload. Several processes share the folder, during a
// restart or on several machines, so it is the folder that says which photos exist.
import { mkdirSync } from 'node:fs';
import { open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { env } from 'blockyard/sdk/config';

const FOLDER = join(env.dataDir, 'catalogue');
mkdirSync(FOLDER, { recursive: true });

// A file never changes, so each is read once. Its name has the time too, since a removed photo's id can come again.
let known = new Map();

/** Newest first. */
export async function listEntries() {
  const entries = new Map();
  for (const name of await readdir(FOLDER)) {
    const entry = name.endsWith('.json') && (known.get(name) ?? (await readEntry(name)));
    if (entry) entries.set(name, entry);
  }
  known = entries;
  return [...entries.values()].sort((a, b) => b.addedAt.localeCompare(a.addedAt));
}

/** The entry is on disk when this resolves. After a crash an upload may be added again, which changes nothing. */
export async function addEntry(entry) {
  const file = fileOf(entry);
  await writeFile(`${file}.new`, JSON.stringify({ version: 1, ...entry }), { flush: true });
  await rename(`${file}.new`, file);
  await flushFolder();
}

export async function removeEntry(entry) {
  // Older galleries named the file after the id alone.
  for (const file of [fileOf(entry), join(FOLDER, `${entry.id}.json`)]) await rm(file, { force: true });
  await flushFolder();
}

function fileOf({ id, addedAt }) {
  return join(FOLDER, `${id}@${Date.parse(addedAt)}.json`);
}

async function readEntry(name) {
  try {
    return JSON.parse(await readFile(join(FOLDER, name), 'utf8'));
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
  }
}

async function flushFolder() {
  const folder = await open(FOLDER);
  await folder.sync().finally(() => folder.close());
}
