import { isDiskFull } from '../store/disk-full.ts';

const EXPLAINED = new Set(['HostError', 'LimitError', 'ManifestError']);

/** The message of a failure that the user can mend, and the whole stack of one that is our fault. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (error.name === 'StoreError') return error.message;
  if (isDiskFull(error)) return `The disk is full (${error.message}). Free some space and try again.`;
  if (code?.startsWith('SQLITE_'))
    return `The store in the data folder cannot be used (${error.message}). Check its permissions, or restore it from a backup.`;
  return EXPLAINED.has(error.name) || syscall ? error.message : (error.stack ?? error.message);
}
