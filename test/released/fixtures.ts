import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempFolder } from '../support/folders.ts';

export const RELEASED = fileURLToPath(new URL('.', import.meta.url));
export const UPLOADED_TEXT = 'A file of a customer';

export function copyOfApp() {
  const dir = tempFolder();
  cpSync(join(RELEASED, 'app'), dir, { recursive: true });
  return dir;
}
