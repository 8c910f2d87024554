// From the last byte to "finished". Each step can be repeated, so a crash anywhere is mended by starting over.
import { stat } from 'node:fs/promises';
import { logger } from '../../sdk/logger.ts';
import { cleanPhoto } from '../photos/clean-photo.ts';
import { isAllowed } from './allowed-types.ts';
import { describeUpload, runCallback } from './callbacks.ts';
import { detectType } from './detect-type.ts';
import { flushFile } from './disk.ts';
import type { Exchange } from './exchange.ts';
import { isRejection } from './refusals.ts';
import type { UploadMetadata } from './types.ts';
import { originalName, type UploadRecord } from './upload-record.ts';

/** Gives the finished record. After a failure the upload is out of sight: kept for another try, or gone if rejected. */
export async function finish(exchange: Exchange, record: UploadRecord): Promise<UploadRecord> {
  if (record.state === 'finished') return record;
  const { folder, onUploadFinish } = exchange.settings;
  let received = record;
  let value: unknown;
  try {
    if (record.state === 'receiving') received = await accept(exchange, record);
    const upload = await prepare(exchange, received);
    await folder.publish(record.id);
    value = await runCallback('onUploadFinish', exchange, upload);
  } catch (error) {
    if (isRejection(error) || !(await folder.withdraw(record.id))) await folder.remove(record.id);
    throw error;
  }

  // The callback has succeeded, so nothing below may make it run again.
  const finished: UploadRecord = { ...received, state: 'finished', result: onUploadFinish && jsonOf(value) };
  await folder.save(finished).catch((error) => logger.error(`The result of upload ${record.id} is not kept:`, error));
  await folder.markFinished(record.id);
  return finished;
}

/** Checks the type, and notes that every byte has come, since the length will no longer tell. */
async function accept({ settings }: Exchange, record: UploadRecord): Promise<UploadRecord> {
  const { folder, allowedTypes } = settings;
  const path = folder.dataPath(record.id);
  const detectedType = await detectType(path, originalName(record.metadata));
  if (!isAllowed(detectedType, allowedTypes)) {
    throw { status_code: 415, body: `This file is ${detectedType}. Choose one of: ${allowedTypes?.join(', ')}.` };
  }
  const received: UploadRecord = { ...record, state: 'received', detectedType };
  await flushFile(path);
  await folder.save(received);
  return received;
}

async function prepare(exchange: Exchange, record: UploadRecord): Promise<UploadMetadata> {
  const path = exchange.settings.folder.dataPath(record.id);
  const photo = exchange.settings.cleanPhotos ? await cleanPhoto(path) : undefined;
  const upload = describeUpload(exchange, record, (await stat(path)).size);
  return { ...upload, runtime: { ...upload.runtime, photo } };
}

function jsonOf(value: unknown): string {
  if (typeof value === 'string' && isJsonText(value)) return value;
  try {
    return JSON.stringify(value, (_key, part) => (typeof part === 'bigint' ? String(part) : part)) ?? '{}';
  } catch (error) {
    logger.error('The result of onUploadFinish cannot be written as JSON, so the client gets {}:', error);
    return '{}';
  }
}

/** Callbacks written for the published package may serialise their result themselves. */
function isJsonText(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}
