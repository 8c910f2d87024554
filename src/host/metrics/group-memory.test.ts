import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { groupMemory } from './group-memory.ts';

const HELD_BYTES = 80e6;
const CHILD = `process.title = 'a) b (c'; globalThis.held = Buffer.alloc(${HELD_BYTES}, 1); console.log(); setInterval(() => {}, 1000)`;

test.for([process.platform, 'darwin'] as const)('as on %s, the children of a process count too', async (platform) => {
  const shell = spawn('/bin/sh', ['-c', '"$0" -e "$1"; exit', process.execPath, CHILD], { detached: true });
  const group = shell.pid as number;
  onTestFinished(() => void process.kill(-group, 'SIGKILL'));
  await once(shell.stdout, 'data');
  const memory = await groupMemory([group], platform);
  expect([...memory.keys()]).toEqual([group]);
  expect(memory.get(group)).toSatisfy((bytes) => bytes > HELD_BYTES && bytes < 3 * HELD_BYTES);
});
