import { statSync } from 'node:fs';
import { relative } from 'node:path';
import type { Command } from 'commander';
import type { App } from '../../manifest/app.ts';
import { formatProblem, ManifestError, type Problem } from '../../manifest/problem.ts';
import { withDataOption } from '../location.ts';
import { paint, print, printJson, printTable } from '../output.ts';

export function addCheckCommand(program: Command): void {
  withDataOption(program.command('check'))
    .description('check one manifest and print it normalised, or check a whole app')
    .argument('[file|dir]', "a blocklet.yml, or an app's folder", '.')
    .option('--json', 'print JSON')
    .action(async (path: string, { json = false }: { json?: boolean }) => {
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
      try {
        await (isFolder ? checkApp(path, json) : checkManifest(path, json));
      } catch (error) {
        if (!(error instanceof ManifestError)) throw error;
        if (json) printJson({ errors: error.problems });
        report('error', error.problems);
        process.exitCode = 1;
      }
    });
}

async function checkManifest(path: string, json: boolean): Promise<void> {
  const { readManifest } = await import('../../manifest/read-manifest.ts');
  const { manifest, warnings } = readManifest(path);
  report('warning', warnings);
  await reportAuthWarnings({ manifest, components: [] });
  if (json) printJson(manifest);
  else print((await import('yaml')).stringify(manifest, { aliasDuplicateObjects: false }).trimEnd());
}

async function checkApp(dir: string, json: boolean): Promise<void> {
  const { resolveApp } = await import('../../manifest/resolve-app.ts');
  const app = resolveApp(dir);
  report('warning', app.warnings);
  await reportAuthWarnings(app);
  if (json) printJson(app);
  else printApp(app);
}

function printApp({ manifest, components, dir }: App): void {
  const kinds = { process: 'process', static: 'static files', delegate: 'on an engine', none: 'resources' };
  printTable(
    ['NAME', 'KIND', 'MOUNT', 'VERSION', 'FOLDER'],
    components.map((each) => [
      each.name,
      kinds[each.runtime.kind],
      each.mountPoint || '-',
      each.manifest.version,
      relative(dir, each.dir) || '.',
    ]),
  );
  print(`\n${paint('green', `${manifest.title ?? manifest.name} has no errors.`)}`);
}

/** On stderr, so that the normalised manifest can be piped. */
function report(level: 'warning' | 'error', problems: Problem[]): void {
  for (const problem of problems) process.stderr.write(`${level}: ${formatProblem(problem)}\n`);
}

async function reportAuthWarnings(app: Pick<App, 'manifest' | 'components'>): Promise<void> {
  const { authWarnings } = await import('../../host/gateway/auth-config.ts');
  for (const warning of authWarnings(app)) process.stderr.write(`warning: ${warning}\n`);
}
