import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { appendBytes } from './append-bytes.ts';
import { describeUpload, runCallback } from './callbacks.ts';
import { flushFile } from './disk.ts';
import type { Exchange } from './exchange.ts';
import { DataStore, Upload } from './libraries.ts';
import { REFUSALS } from './refusals.ts';
import { RECORD_VERSION, type UploadRecord } from './upload-record.ts';

/** The tus store for one request, and so for one upload. */
export class RequestStore extends DataStore {
  override extensions = ['creation', 'creation-with-upload', 'creation-defer-length', 'termination', 'expiration'];
  record: UploadRecord | undefined;
  /** Settles when the last write has left the file alone. */
  writing: Promise<unknown> = Promise.resolve();
  readonly #exchange: Exchange;

  constructor(exchange: Exchange, record?: UploadRecord) {
    super();
    this.#exchange = exchange;
    this.record = record;
  }

  async hasAllBytes(): Promise<boolean> {
    if (!this.record) return false;
    return this.record.state !== 'receiving' || (await stat(this.#dataPath)).size === this.record.size;
  }

  override getExpiration(): number {
    return this.record?.state === 'finished' ? 0 : this.#exchange.settings.expiredUploadTime;
  }

  override async create(upload: Upload): Promise<Upload> {
    const { id, user, settings } = this.#exchange;
    const record: UploadRecord = {
      version: RECORD_VERSION,
      id,
      state: 'receiving',
      size: upload.size,
      isDeferred: upload.sizeIsDeferred,
      metadata: upload.metadata ?? {},
      createdAt: new Date().toISOString(),
      owner: user,
    };
    await runCallback('onUploadCreate', this.#exchange, describeUpload(this.#exchange, record));
    this.record = record;
    await settings.folder.create(record);
    return upload;
  }

  override async getUpload(id: string): Promise<Upload> {
    const { metadata } = this.#existing;
    const lastActive = await this.#exchange.settings.folder.lastActive(id);
    return new Upload({
      id,
      ...(await this.#progress()),
      metadata: Object.keys(metadata).length > 0 ? metadata : undefined,
      // What tus counts expiry from.
      creation_date: new Date(lastActive ?? Date.now()).toISOString(),
    });
  }

  override async declareUploadLength(_id: string, size: number): Promise<void> {
    this.record = { ...this.#existing, size };
    await this.#exchange.settings.folder.save(this.record);
  }

  override write(source: Readable, _id: string, offset: number): Promise<number> {
    const written = this.#write(source, offset);
    this.writing = written.catch(() => {});
    return written;
  }

  override async remove(id: string): Promise<void> {
    const { folder, disableTerminationForFinishedUploads } = this.#exchange.settings;
    if (this.#existing.state === 'finished' && disableTerminationForFinishedUploads) throw REFUSALS.finished;
    await folder.remove(id);
    this.record = undefined;
  }

  async #write(source: Readable, offset: number): Promise<number> {
    if (!(await this.hasAllBytes())) return appendBytes(this.#dataPath, offset, source);
    await finished(source.resume());
    return Number(this.#existing.size);
  }

  /**
   * A client takes an offset equal to the length for success. So until an upload is finished, HEAD holds back its
   * last byte, or its length if that came last. The client sends that again, and its PATCH runs the callback.
   */
  async #progress(): Promise<{ offset: number; size?: number }> {
    const { req, method } = this.#exchange;
    const { size, state, isDeferred } = this.#existing;
    if (size === undefined || !(await this.hasAllBytes())) {
      // A process that was killed may have written more than it flushed.
      if (method === 'HEAD') await flushFile(this.#dataPath);
      return { size, offset: (await stat(this.#dataPath)).size };
    }
    if (method === 'HEAD' && state !== 'finished') {
      return isDeferred || size === 0 ? { offset: size } : { size, offset: size - 1 };
    }
    const repeatsLastByte = method === 'PATCH' && req.headers['upload-offset'] === String(size - 1);
    return { size, offset: repeatsLastByte ? size - 1 : size };
  }

  get #existing(): UploadRecord {
    if (!this.record) throw REFUSALS.unknown;
    return this.record;
  }

  get #dataPath(): string {
    return this.#exchange.settings.folder.dataPath(this.#exchange.id);
  }
}
