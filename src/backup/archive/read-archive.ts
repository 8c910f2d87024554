import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { extract, type Header } from 'tar-stream';
import { messageOf } from '../../host/host-error.ts';
import type { Job } from '../progress.ts';
import {
  BadArchiveError,
  CHECKSUMS_NAME,
  checksumLine,
  damaged,
  type Entry,
  MANIFEST_NAME,
  type Manifest,
  parseManifest,
} from './format.ts';
import { LineSpool } from './line-spool.ts';

const MAX_MANIFEST_BYTES = 64 * 1024;
const READ_BYTES = 1024 * 1024;

type Content = AsyncIterable<Uint8Array>;
/** Must read all of a file's content. */
type Receive = (entry: Entry, content: Content) => Promise<void>;

/** Hands over each entry as it comes. They can be trusted only once this has resolved. */
export async function readArchive(file: string, scratch: string, receive: Receive, job: Job): Promise<Manifest> {
  const found = new LineSpool(join(scratch, 'found.jsonl'));
  const listed = join(scratch, CHECKSUMS_NAME);
  let manifest: Manifest | undefined;
  let hasList = false;
  try {
    for await (const { header, content } of entriesOf(file, job)) {
      if (!manifest && (header.name !== MANIFEST_NAME || header.size > MAX_MANIFEST_BYTES)) throw foreign();
      if (hasList) throw damaged('it goes on after its checksums');
      const entry = entryOf(header);
      const hash = createHash('sha256');
      const hashed = tap(content, (chunk) => hash.update(chunk));
      hasList = entry.name === CHECKSUMS_NAME;
      if (hasList) await writeFile(listed, content, { mode: 0o600 });
      else if (manifest) await receive(entry, hashed);
      else manifest = parseManifest(await text(hashed));
      if (!hasList) found.add(checksumLine(entry, entry.type === 'file' ? hash.digest('hex') : undefined));
    }
  } catch (error) {
    job.signal.throwIfAborted();
    // What is neither ours nor the system's comes from the parser.
    if (error instanceof BadArchiveError || (error as NodeJS.ErrnoException).syscall) throw error;
    throw manifest ? damaged(`it cannot be read to its end (${messageOf(error)})`) : foreign();
  }
  if (!manifest) throw foreign();
  if (!hasList) throw damaged('it ends before its checksums');
  await compare(found.flush(), listed);
  return manifest;
}

async function* entriesOf(
  file: string,
  { progress, signal }: Job,
): AsyncIterable<{ header: Header; content: Content }> {
  const parser = extract();
  const input = createReadStream(file, { highWaterMark: READ_BYTES });
  const counted = tap(input, (chunk) => progress.advance(chunk.length));
  const fed = pipeline(counted, parser as unknown as NodeJS.WritableStream, { signal });
  fed.catch((error) => parser.destroy(error));
  try {
    for await (const source of parser) {
      yield { header: source.header, content: source as Content };
      source.resume();
    }
    await fed;
  } finally {
    input.destroy();
  }
}

async function* tap(content: Content, see: (chunk: Uint8Array) => unknown): Content {
  for await (const chunk of content) {
    see(chunk);
    yield chunk;
  }
}

function entryOf({ name, type, mode, mtime, linkname }: Header): Entry {
  const common = { name, mode: mode & 0o777, mtime: mtime.getTime() / 1000 };
  if (type === 'file' || type === 'directory') return { ...common, type };
  if (type === 'symlink' && linkname) return { ...common, type, link: linkname };
  throw damaged(`${JSON.stringify(name)} is not a file, a folder or a symbolic link`);
}

/** The list is read by the length of our own lines, so a forged one cannot fill the memory. */
async function compare(found: string, listed: string): Promise<void> {
  const [input, list] = [createReadStream(found), await open(listed)];
  try {
    for await (const line of createInterface({ input })) {
      const expected = Buffer.from(`${line}\n`);
      const { buffer } = await list.read(Buffer.alloc(expected.length));
      if (!buffer.equals(expected))
        throw damaged(`${JSON.stringify(JSON.parse(line).name)} does not match its checksum`);
    }
  } finally {
    input.destroy();
    await list.close();
  }
  if ((await stat(listed)).size !== (await stat(found)).size) throw damaged('it lacks entries that its checksums list');
}

function foreign(): BadArchiveError {
  return new BadArchiveError(
    'is not a Blockyard backup. Name a file that "blockyard backup" wrote; if it was compressed since, uncompress it.',
  );
}
