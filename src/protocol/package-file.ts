import { fileURLToPath } from 'node:url';

/** The absolute path of a file that ships with Blockyard. It is right in the bundled command too, whose files lie as deep as this one. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
