import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmdirSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, type TestContext } from 'vitest';
import { need } from './needs.ts';

/** A real file system of its own, until the test ends. */
export function smallDisk(context: TestContext, megabytes: number) {
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-disk-'));
  const isMounted = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', dir]).status === 0;
  onTestFinished(() => {
    if (isMounted) execFileSync('umount', ['--lazy', dir]);
    rmdirSync(dir);
  });
  need(context, isMounted, 'the right to mount a tmpfs');

  const ballast = join(dir, 'ballast');
  return {
    dir,
    fill() {
      const { bavail, bsize } = statfsSync(dir);
      writeFileSync(ballast, Buffer.alloc(bavail * bsize), { flag: 'a' });
    },
    free: () => rmSync(ballast),
  };
}
