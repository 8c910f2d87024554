import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { HostError } from '../../host/host-error.ts';
import { packageFile } from '../../protocol/package-file.ts';
import { withDataOption } from '../location.ts';
import { print, shellWord } from '../output.ts';

const TEMPLATE = packageFile('templates/starter');
const MAX_NAME_LENGTH = 28;

export function addInitCommand(program: Command): void {
  withDataOption(program.command('init'))
    .description('create a starter app that runs with no further install')
    .argument('[dir]', 'where to create it; no file there is overwritten', '.')
    .action((dir: string, { data }: { data?: string }) => {
      writeStarter(resolve(dir));
      const target = [...(dir === '.' ? [] : [dir]), ...(data ? ['--data', data] : [])];
      print(
        `Created an app in ${resolve(dir)}. Run it with:\n\n  ${['npx blockyard dev', ...target.map(shellWord)].join(' ')}`,
      );
    });
}

function writeStarter(dir: string): void {
  if (statSync(dir, { throwIfNoEntry: false })?.isFile())
    throw new HostError(`${dir} is a file. Choose another folder.`);
  const files = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' }).filter((file) =>
    statSync(join(TEMPLATE, file)).isFile(),
  );
  const taken = [...files, 'blocklet.yaml'].filter((file) => existsSync(join(dir, file)));
  if (taken.length > 0)
    throw new HostError(`${dir} already has ${taken.join(', ')}. Nothing was written. Choose another folder.`);

  const name = nameFrom(basename(dir));
  for (const file of files) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), readFileSync(join(TEMPLATE, file), 'utf8').replaceAll('starter-app', name), {
      flag: 'wx',
    });
  }
}

/** A manifest name, which YAML also reads as plain text and which no starter component has. */
function nameFrom(folderName: string): string {
  const words =
    folderName
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const name = words.join('-').slice(0, MAX_NAME_LENGTH).replace(/-$/, '');
  return /^(\d|(greeter|true|false|null|)$)/.test(name) ? `app-${name}`.replace(/-$/, '') : name;
}
