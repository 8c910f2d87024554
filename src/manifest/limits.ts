import { fileError } from './problem.ts';

const DEFAULTS = {
  BLOCKYARD_MANIFEST_MAX_BYTES: 1024 * 1024,
  BLOCKYARD_MANIFEST_MAX_DEPTH: 32,
  BLOCKYARD_MANIFEST_MAX_ALIASES: 100,
};

/** A limit on the manifest `file`, which the variable of that name can change. */
export function limit(name: keyof typeof DEFAULTS, file: string): number {
  const text = process.env[name];
  if (!text) return DEFAULTS[name];
  if (/^\d+$/.test(text)) return Number(text);
  throw fileError(file, `${name} is "${text}", which is not a whole number.`, 'Correct or unset the variable.');
}
