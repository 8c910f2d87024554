import { createHash } from 'node:crypto';
import { constants, createReadStream, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { pack } from 'tar-stream';
import { CHECKSUMS_NAME, checksumLine, type Entry, MANIFEST_NAME, type Manifest } from './format.ts';
import { LineSpool } from './line-spool.ts';

const WRITE_BYTES = 1024 * 1024;

type Content = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Writes a new archive, one entry at a time. */
export class ArchiveWriter {
  readonly #pack = pack();
  readonly #checksums: LineSpool;
  readonly #written: Promise<void>;
  #writing: Promise<void> | undefined;

  /** @param scratch A folder for the list of checksums. */
  static async create(file: string, scratch: string, manifest: Manifest): Promise<ArchiveWriter> {
    const checksums = new LineSpool(join(scratch, CHECKSUMS_NAME));
    const writer = new ArchiveWriter(await open(file, 'wx', 0o600), checksums);
    const text = Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
    await writer.add(ownFile(MANIFEST_NAME), text.length, [text]);
    return writer;
  }

  private constructor(output: FileHandle, checksums: LineSpool) {
    this.#checksums = checksums;
    this.#written = this.#drainInto(output).finally(() => output.close());
    // Whoever adds or finishes next is told.
    this.#written.catch(() => {});
  }

  /** Gives the SHA-256 of the content, which must have exactly `size` bytes. */
  async add(entry: Entry, size = 0, content: Content = []): Promise<string> {
    const sha256 = await this.#put(entry, size, content);
    this.#checksums.add(checksumLine(entry, entry.type === 'file' ? sha256 : undefined));
    return sha256;
  }

  /** Resolves once the whole archive is on disk. */
  async finish(): Promise<void> {
    const list = this.#checksums.flush();
    await this.#put(ownFile(CHECKSUMS_NAME), statSync(list).size, createReadStream(list));
    this.#pack.finalize();
    await this.#written;
  }

  /** Lets go of the file, finished or not. */
  async close(): Promise<void> {
    this.#pack.destroy();
    await this.#written.catch(() => {});
  }

  async #put({ name, type, mode, mtime, link }: Entry, size: number, content: Content): Promise<string> {
    if (this.#pack.destroying) await this.#written;
    const hash = createHash('sha256');
    // The library takes a mode of 0 for none, and drops the bit that is added here.
    const header = { name, type, size, mode: mode | constants.S_IFREG, mtime: new Date(mtime * 1000), linkname: link };
    const sink = this.#pack.entry(header).on('error', () => {});
    const closed = new Promise<void>((resolve) => sink.once('close', resolve));
    let wake = (): void => {};
    sink.on('drain', () => wake()).once('close', () => wake());
    for await (const chunk of content) {
      if (sink.destroying) break;
      hash.update(chunk);
      if (!sink.write(chunk)) await new Promise<void>((resolve) => (wake = resolve));
    }
    sink.end(undefined);
    await closed;
    if (this.#pack.destroying) await this.#written;
    // The library does not hold back entries without content.
    await this.#writing;
    return hash.digest('hex');
  }

  async #drainInto(output: FileHandle): Promise<void> {
    let [chunks, length]: [Uint8Array[], number] = [[], 0];
    for await (const chunk of this.#pack as AsyncIterable<Uint8Array>) {
      chunks.push(chunk);
      length += chunk.length;
      if (length < WRITE_BYTES) continue;
      this.#writing = output.writeFile(Buffer.concat(chunks));
      await this.#writing;
      [chunks, length] = [[], 0];
    }
    await output.writeFile(Buffer.concat(chunks));
    await output.sync();
  }
}

function ownFile(name: string): Entry {
  return { name, type: 'file', mode: 0o600, mtime: Math.floor(Date.now() / 1000) };
}
