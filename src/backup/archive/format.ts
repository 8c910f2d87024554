// A backup is a tar file. Its first entry is the manifest, and its last has a line for each entry before it.
// A folder comes right before what it holds. A file that changed while it was read is followed by a better copy.
import { z } from 'zod';
import { HostError } from '../../host/host-error.ts';

export const MANIFEST_NAME = 'blockyard-backup.json';
export const CHECKSUMS_NAME = 'checksums.jsonl';
export const FORMAT_VERSION = 1;

const manifestSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  /** The release that took it. */
  blockyard: z.string(),
  createdAt: z.iso.datetime(),
});

export type Manifest = z.infer<typeof manifestSchema>;

export interface Entry {
  /** Relative to the data folder, with slashes between and none at the end. */
  name: string;
  type: 'file' | 'directory' | 'symlink';
  mode: number;
  /** In whole seconds. */
  mtime: number;
  link?: string;
}

/** The message goes on from the name of the file. */
export class BadArchiveError extends HostError {}

export function damaged(cause: string): BadArchiveError {
  return new BadArchiveError(`is damaged or incomplete: ${cause}. Copy it again, or use another backup.`);
}

export function checksumLine({ name, type, mode, mtime, link }: Entry, sha256?: string): string {
  return `${JSON.stringify({ name, type, mode: mode.toString(8), mtime, link, sha256 })}\n`;
}

export function parseManifest(text: string): Manifest {
  let found: { version?: unknown } | null = null;
  try {
    found = JSON.parse(text);
  } catch {
    // The schema refuses it below.
  }
  if (typeof found?.version === 'number' && found.version > FORMAT_VERSION) {
    throw new BadArchiveError(
      `is in format ${found.version}, and this Blockyard knows formats up to ${FORMAT_VERSION}. Upgrade Blockyard.`,
    );
  }
  const { data } = manifestSchema.safeParse(found);
  if (!data) throw damaged('its manifest cannot be read');
  return data;
}
