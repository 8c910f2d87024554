import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { TestContext } from 'vitest';

/** Skips a test when something from outside the project is absent. In CI, where all is provided, it fails instead. */
export function need(context: TestContext, isPresent: boolean, what: string) {
  if (isPresent) return;
  if (process.env.BLOCKYARD_TEST_NO_SKIP) throw new Error(`This test needs ${what}, which is absent.`);
  context.skip(`needs ${what}`);
}

/** The path of a folder of real-world samples, which are kept beside the checkout because they are not ours to ship. */
export function needSamples(context: TestContext, kind: 'manifests' | 'photos') {
  const dir = fileURLToPath(new URL(`../../../shared/samples/${kind}`, import.meta.url));
  need(context, existsSync(dir), `the sample ${kind} in ../shared/samples`);
  return dir;
}
