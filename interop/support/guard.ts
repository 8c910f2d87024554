import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export function requireOption(file: URL) {
  return `--require ${JSON.stringify(fileURLToPath(file))}`;
}

/** The variables that put a process and its children under the guard, and what it has refused them. */
export function guardIn(dir: string) {
  const log = join(dir, 'guard.log');
  writeFileSync(log, '');
  return {
    env: { NODE_OPTIONS: requireOption(new URL('../guard.cjs', import.meta.url)), GUARD_LOG: log },
    refused: () => readFileSync(log, 'utf8').split('\n').filter(Boolean),
  };
}
