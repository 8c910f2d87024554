import { createHmac, randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { isAllowed, SVG, typeByName } from './allowed-types.ts';
import { makeFolder, replaceText, unlessAbsent } from './disk.ts';
import type { Settings } from './settings.ts';
import type { ClientMetadata } from './types.ts';
import { originalName } from './upload-record.ts';
import { withLock } from './with-lock.ts';

const MAX_ID_BYTES = 240;
const RUNS_IN_BROWSER = /[/+](x?html|xml|xsl|javascript|ecmascript)$|^multipart\//;
const RUNS_ON_SERVER = /^(php\d?|phtml|phar|cgi|jspx?|aspx?)$/;

/** Whether this can be a file's name in the folder itself, and not a hidden one. */
export function isUploadId(id: unknown): id is string {
  return typeof id === 'string' && /^[^./\\\0][^/\\\0]*$/.test(id) && Buffer.byteLength(id) <= MAX_ID_BYTES;
}

export function randomStem(): string {
  return randomBytes(16).toString('hex');
}

/** The same for the same parts, and as hard to foresee as a random one. */
export async function repeatableStem({ folder, locker }: Settings, parts: unknown[]): Promise<string> {
  const read = (): Promise<string | undefined> => unlessAbsent(readFile(folder.secret, 'utf8'));
  const create = async (): Promise<string> => {
    const secret = randomStem();
    await makeFolder(dirname(folder.secret));
    await replaceText(folder.secret, secret);
    return secret;
  };
  const secret = (await read()) ?? (await withLock(locker, '.secret', async () => (await read()) ?? create()));
  return createHmac('sha256', secret).update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** With its dot. Empty if it would make some other server of the folder run the file, or show it as a refused type. */
export function safeExtension(metadata: ClientMetadata, allowedTypes: string[] | undefined): string {
  const extension = extname(originalName(metadata) ?? '').toLowerCase();
  if (!/^\.[a-z0-9]{1,12}$/.test(extension) || RUNS_ON_SERVER.test(extension.slice(1))) return '';
  const type = typeByName(`file${extension}`);
  return (type === SVG || !RUNS_IN_BROWSER.test(type)) && isAllowed(type, allowedTypes) ? extension : '';
}
