import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'vitest';
import { openPage } from './support/browser.ts';
import { tempFolder } from './support/folders.ts';
import { followTutorial } from './support/tutorial.ts';

test('the tutorial works as written', { timeout: 180_000 }, async (context) => {
  const page = await openPage(context);
  const dir = tempFolder();
  mkdirSync(join(dir, 'node_modules'));
  symlinkSync(fileURLToPath(new URL('../node_modules/express', import.meta.url)), join(dir, 'node_modules/express'));
  await followTutorial(page, dir);
});
