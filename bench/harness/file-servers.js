/** @import { Context, Subject } from './types.js' */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GUARDED, startProgram } from './processes.js';

/**
 * Starts a process for each middleware, and checks that it serves the file byte for byte.
 * @param {Context} context
 * @param {{ name: string, bytes: Buffer }} file
 * @param {Record<string, string>} servers for each subject, its name in programs/files.js
 * @param {(url: string) => ReturnType<Subject>} measure
 */
export async function fileSubjects(context, { name, bytes }, servers, measure) {
  writeFileSync(join(context.dir, name), bytes);
  /** @type {Record<string, Subject>} */
  const subjects = {};
  for (const [subject, SERVER] of Object.entries(servers)) {
    const server = await startProgram(context, 'files.js', { ...GUARDED, SERVER, FOLDER: context.dir });
    const url = `${server.url}/${name}`;
    if (!bytes.equals(Buffer.from(await (await fetch(url)).arrayBuffer()))) throw new Error(`${subject} fails ${url}`);
    subjects[subject] = () => measure(url);
  }
  return subjects;
}
