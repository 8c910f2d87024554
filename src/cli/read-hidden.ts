import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { HostError } from '../host/host-error.ts';
import { decodeText } from '../manifest/decode-text.ts';

/** A value typed without echo, or piped in, less its last line break. */
export async function readHidden(name: string): Promise<string> {
  const value = process.stdin.isTTY
    ? await prompt(name)
    : decodeText(await buffer(process.stdin))?.replace(/\r?\n$/, '');
  if (value === undefined)
    throw new HostError(`The value for ${name} is not text in UTF-8 or UTF-16. Convert it, or encode it in base64.`);
  if (value === '')
    throw new HostError(`No value was given for ${name}. Pass it as an argument, or on standard input.`);
  return value;
}

async function prompt(name: string): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  process.stderr.write(`${name} (hidden): `);
  try {
    return await lines.question('').catch(() => '');
  } finally {
    lines.close();
    process.stderr.write('\n');
  }
}
