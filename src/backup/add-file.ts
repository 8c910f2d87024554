// Puts a file into the archive while its component may be writing to it.
import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { type FileHandle, open, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ArchiveWriter } from './archive/archive-writer.ts';
import type { Entry } from './archive/format.ts';
import { isUnchanged, unlessGone } from './disk.ts';
import type { Job } from './progress.ts';

const CHUNK_BYTES = 1024 * 1024;
const ATTEMPTS = 3;

export interface Output extends Job {
  archive: ArchiveWriter;
  scratch: string;
}

export function entryOf(name: string, type: Entry['type'], { mode, mtimeMs }: Stats): Entry {
  return { name, type, mode: mode & 0o777, mtime: Math.max(0, Math.floor(mtimeMs / 1000)) };
}

/**
 * False if the file is gone. One that is deleted or replaced once it is open is still read whole.
 * @param original Whose mode and time to store, if the file is a copy.
 */
export async function addFile(output: Output, name: string, path: string, original?: Stats): Promise<boolean> {
  const file = await unlessGone(open(path));
  if (!file) return false;
  try {
    const before = await file.stat();
    const content = padded(read(file, before.size, output), before.size, output);
    const sha256 = await output.archive.add(entryOf(name, 'file', original ?? before), before.size, content);
    if (!(await stillBeginsSo(file, before, sha256, output))) await addBetterCopy(output, name, file);
    return true;
  } finally {
    await file.close();
  }
}

/** The header of an entry has its size, so a file that changes goes through a copy, which cannot. */
async function addBetterCopy(output: Output, name: string, file: FileHandle): Promise<void> {
  const copy = join(output.scratch, 'changing');
  for (let attempt = 1; ; attempt++) {
    const before = await file.stat();
    await writeFile(copy, read(file, before.size, output), { mode: 0o600 });
    const isWhole = await stillBeginsSo(file, before, await sha256Of(createReadStream(copy)), output);
    if (!isWhole && attempt < ATTEMPTS) continue;
    if (!isWhole) output.progress.warn(`${name} was rewritten each time it was read, so its copy may be inconsistent.`);
    await addFile(output, name, copy, before);
    return rm(copy);
  }
}

/** True also of a file that has only grown, such as an upload under way: what was read is a state that it had. */
async function stillBeginsSo(file: FileHandle, before: Stats, sha256: string, job: Job): Promise<boolean> {
  const after = await file.stat();
  if (isUnchanged(before, after)) return true;
  return after.size > before.size && (await sha256Of(read(file, before.size, job))) === sha256;
}

async function sha256Of(content: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of content) hash.update(chunk);
  return hash.digest('hex');
}

async function* read(file: FileHandle, size: number, { signal }: Job): AsyncIterable<Uint8Array> {
  for (let position = 0; position < size; ) {
    signal.throwIfAborted();
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - position));
    const { bytesRead } = await file.read({ buffer, position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Fills the entry of a file that has shrunk. A better copy follows it. */
async function* padded(content: AsyncIterable<Uint8Array>, size: number, job: Job): AsyncIterable<Uint8Array> {
  let missing = size;
  for await (const chunk of content) {
    missing -= chunk.length;
    job.progress.advance(chunk.length);
    yield chunk;
  }
  for (; missing > 0; missing -= CHUNK_BYTES) yield Buffer.alloc(Math.min(CHUNK_BYTES, missing));
}
