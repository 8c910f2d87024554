// The layout of the folder. What is private has a dot in its own name too, because `express.static` of Express 4
// serves the plain files of a dot folder.
//
//   <id>                                  a finished file
//   .uploads/finished/.<id>.json          its record
//   .uploads/pending/<id>/.record.json    an unfinished upload,
//   .uploads/pending/<id>/.data           and its bytes
//   .uploads/locks/                       empty files
//   .uploads/.secret                      turns an idempotency key into an id
//
// Whatever changes an upload needs its lock.
import { rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { exists, flushFolder, makeFolder, move, replaceText, unlessAbsent } from './disk.ts';
import { readPublished, readSidecar } from './published-sidecar.ts';
import { readRecord, type UploadRecord } from './upload-record.ts';

export class UploadFolder {
  readonly root: string;
  readonly pending: string;
  readonly locks: string;
  readonly secret: string;
  readonly finished: string;

  constructor(root: string) {
    this.root = root;
    this.pending = join(root, '.uploads', 'pending');
    this.locks = join(root, '.uploads', 'locks');
    this.secret = join(root, '.uploads', '.secret');
    this.finished = join(root, '.uploads', 'finished');
  }

  publicPath(id: string): string {
    return join(this.root, id);
  }

  dataPath(id: string): string {
    return join(this.pending, id, '.data');
  }

  /** Looks without changing anything, so it needs no lock. */
  async peek(id: string): Promise<UploadRecord | undefined> {
    // In the order in which a record moves, so that one on its way is not missed.
    const pending = await readRecord(this.#pendingRecord(id));
    if (pending) return pending;
    const finished = await readRecord(this.#finishedRecord(id));
    return finished ? { ...finished, state: 'finished' } : readPublished(this.publicPath(id));
  }

  /** Reads a record, and mends what a crash has left. The bytes of an unfinished upload are then at `dataPath`. */
  async load(id: string): Promise<UploadRecord | undefined> {
    const record = await this.peek(id);
    if (!record) return undefined;
    if (record.state === 'finished') {
      if (await exists(this.#pendingRecord(id))) await this.markFinished(id);
      return record;
    }
    if (!(await exists(this.#pendingRecord(id)))) {
      await makeFolder(join(this.pending, id));
      await this.save(record);
    }
    if (await this.withdraw(id)) return record;
    await this.remove(id);
    return undefined;
  }

  async create(record: UploadRecord): Promise<void> {
    await makeFolder(join(this.pending, record.id));
    await writeFile(this.dataPath(record.id), '');
    await this.save(record);
  }

  save(record: UploadRecord): Promise<void> {
    return replaceText(this.#pendingRecord(record.id), JSON.stringify(record));
  }

  async publish(id: string): Promise<void> {
    // Now, while a full disk can still stop the callback from running.
    await makeFolder(this.finished);
    await move(this.dataPath(id), this.publicPath(id));
  }

  /** Takes an unfinished upload out of sight. False if its bytes are gone, as when a failed callback has moved them. */
  async withdraw(id: string): Promise<boolean> {
    if (!(await exists(this.dataPath(id)))) await unlessAbsent(move(this.publicPath(id), this.dataPath(id)));
    await this.#removeSidecar(id);
    return exists(this.dataPath(id));
  }

  /** Only a rename, so it works on a full disk. */
  async markFinished(id: string): Promise<void> {
    await move(this.#pendingRecord(id), this.#finishedRecord(id));
    await this.removePending(id);
  }

  /** The file goes first: a record without a file does no harm. */
  async remove(id: string): Promise<void> {
    await rm(this.publicPath(id), { force: true });
    await this.#removeSidecar(id);
    await unlessAbsent(flushFolder(this.root));
    await rm(this.#finishedRecord(id), { force: true });
    await this.removePending(id);
  }

  removePending(id: string): Promise<void> {
    return rm(join(this.pending, id), { recursive: true, force: true });
  }

  /** When the last byte came, in milliseconds. */
  async lastActive(id: string): Promise<number | undefined> {
    const data = this.dataPath(id);
    return ((await unlessAbsent(stat(data))) ?? (await unlessAbsent(stat(dirname(data)))))?.mtimeMs;
  }

  async #removeSidecar(id: string): Promise<void> {
    const isUpload = await exists(this.#finishedRecord(`${id}.json`));
    if (!isUpload && (await readSidecar(this.publicPath(id)))) await rm(this.publicPath(`${id}.json`), { force: true });
  }

  #pendingRecord(id: string): string {
    return join(this.pending, id, '.record.json');
  }

  #finishedRecord(id: string): string {
    return join(this.finished, `.${id}.json`);
  }
}
