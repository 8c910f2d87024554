import { open } from 'node:fs/promises';
import { SVG, typeByName } from './allowed-types.ts';
import { fileTypeFromFile } from './libraries.ts';

const HEAD_BYTES = 4096;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f]/;
const DOCUMENT_IN_TEXT = /^(%PDF-|%!PS|\{\\rtf)/;
const TEXT_TYPE = /^text\/|^application\/(.+\+)?(json|xml|yaml|toml|sql)$/;

/** The media type by content. Text has no signature, so for text the name may say which kind it is. */
export async function detectType(path: string, name = ''): Promise<string> {
  const head = await readHead(path);
  // Signatures alone would take a table that starts with "BMI" for a bitmap.
  if (BINARY.test(head) || DOCUMENT_IN_TEXT.test(head)) {
    const found = await fileTypeFromFile(path).catch(() => undefined);
    return found?.mime.split(';')[0] ?? 'application/octet-stream';
  }
  const named = typeByName(name);
  if (named === SVG && /<svg[\s>]/.test(head)) return SVG;
  return TEXT_TYPE.test(named) ? named : 'text/plain';
}

async function readHead(path: string): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[buffer.toString('hex', 0, 2)];
  return new TextDecoder(encoding).decode(buffer.subarray(0, bytesRead));
}
