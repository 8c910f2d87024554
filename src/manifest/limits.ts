import { readLimit } from '../protocol/limit.ts';
import { fileError } from './problem.ts';

const DEFAULTS = {
  BLOCKYARD_MANIFEST_MAX_BYTES: 1024 * 1024,
  BLOCKYARD_MANIFEST_MAX_DEPTH: 32,
  BLOCKYARD_MANIFEST_MAX_ALIASES: 100,
};

/** A limit on the manifest `file`, which the variable of that name can change. */
export function limit(name: keyof typeof DEFAULTS, file: string): number {
  try {
    return readLimit(name, DEFAULTS[name], { min: 0 }).value;
  } catch (error) {
    throw fileError(file, 'This cannot be checked.', (error as Error).message);
  }
}
