// What is known of each uploaded photo, in a file named after the upload. During a restart two processes share the
// folder, so it is the folder that says which photos exist.
import { mkdirSync } from 'node:fs';
import { open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { env } from 'blockyard/sdk/config';

const FOLDER = join(env.dataDir, 'catalogue');
mkdirSync(FOLDER, { recursive: true });

// An entry never changes, so each is read once.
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
  const file = join(FOLDER, `${entry.id}.json`);
  await writeFile(`${file}.new`, JSON.stringify({ version: 1, ...entry }), { flush: true });
  await rename(`${file}.new`, file);
  await flushFolder();
}

export async function removeEntry({ id }) {
  await rm(join(FOLDER, `${id}.json`), { force: true });
  await flushFolder();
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
