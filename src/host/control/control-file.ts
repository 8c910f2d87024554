// How commands find the host that runs on a data folder. Only the folder's owner can read the file.
import { readFileSync, rmSync } from 'node:fs';
import { replaceFile } from '../../store/replace-file.ts';
import type { DataFolder } from '../data/data-folder.ts';

const VERSION = 1;

export interface ControlAddress {
  pid: number;
  port: number;
  token: string;
  /** Of the app, for messages. */
  url: string;
}

export function writeControlFile(folder: DataFolder, address: ControlAddress): void {
  replaceFile(folder.control, JSON.stringify({ version: VERSION, ...address }));
}

export function removeControlFile(folder: DataFolder): void {
  rmSync(folder.control, { force: true });
}

/** Undefined if there is no file, or if a killed host left it behind. */
export function readControlFile(folder: DataFolder): ControlAddress | undefined {
  try {
    const address = JSON.parse(readFileSync(folder.control, 'utf8')) as ControlAddress;
    process.kill(address.pid, 0);
    return address;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EACCES') throw error;
    return undefined;
  }
}
