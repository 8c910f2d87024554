import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HostError, messageOf } from '../host/host-error.ts';
import { packageFile } from '../protocol/package-file.ts';

/**
 * This copy of Blockyard as a tarball, for a new app to depend on. The name on the npm registry is not ours, and a link
 * to this folder would neither travel with the app nor install: npm runs `prepare` in a linked folder.
 */
export function packSelf(): Buffer {
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-pack-'));
  try {
    const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { files: string[] };
    // Packed from a copy without scripts, since `npm pack` runs `prepare` too.
    const built = { ...manifest, scripts: undefined, devDependencies: undefined };
    writeFileSync(join(dir, 'package.json'), JSON.stringify(built, null, 2));
    for (const name of [...manifest.files, 'LICENSE']) cpSync(packageFile(name), join(dir, name), { recursive: true });
    const flags = ['--offline', '--no-update-notifier', '--no-json', '--loglevel=error', '--pack-destination', dir];
    const printed = execFileSync('npm', ['pack', ...flags], { cwd: dir, encoding: 'utf8', stdio: 'pipe' });
    return readFileSync(join(dir, printed.trim()));
  } catch (error) {
    throw new HostError(
      `Blockyard could not be packed for the new app (${messageOf(error)}). Nothing was written. This template needs npm on the PATH.`,
    );
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
