import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { HostError } from '../../host/host-error.ts';
import { packageFile } from '../../protocol/package-file.ts';
import { withDataOption } from '../location.ts';
import { print, shellWord } from '../output.ts';
import { packSelf } from '../pack-self.ts';

const TEMPLATES = ['starter', 'react'] as const;
/** Where the package.json of a template expects Blockyard. */
const TARBALL = 'vendor/blockyard.tgz';
const MAX_NAME_LENGTH = 28;

interface InitOptions {
  template: (typeof TEMPLATES)[number];
  data?: string;
}

export function addInitCommand(program: Command): void {
  withDataOption(program.command('init'))
    .description('create an app; the default one runs with no further install')
    .argument('[dir]', 'where to create it; no file there is overwritten', '.')
    .addOption(
      new Option('-t, --template <name>', '"react" gives React, Express and Vite')
        .choices(TEMPLATES)
        .default('starter'),
    )
    .action(init);
}

function init(dir: string, { template, data }: InitOptions): void {
  const needsInstall = template !== 'starter';
  writeApp(resolve(dir), packageFile(`templates/${template}`), needsInstall);

  const elsewhere = dir === '.' ? [] : [shellWord(dir)];
  const flags = data ? ['--data', shellWord(needsInstall ? resolve(data) : data)] : [];
  const commands = needsInstall
    ? [...elsewhere.map((folder) => `cd ${folder}`), 'npm install', ['npx blockyard dev', ...flags].join(' ')]
    : [['npx blockyard dev', ...elsewhere, ...flags].join(' ')];
  print(`Created an app in ${resolve(dir)}. Run it with:\n\n  ${commands.join('\n  ')}`);
}

function writeApp(dir: string, template: string, withTarball: boolean): void {
  if (statSync(dir, { throwIfNoEntry: false })?.isFile())
    throw new HostError(`${dir} is a file. Choose another folder.`);
  const files = filesOf(template, nameFrom(basename(dir)));
  const names = [...files.keys(), 'blocklet.yaml', ...(withTarball ? [TARBALL] : [])];
  const taken = names.filter((file) => existsSync(join(dir, file)));
  if (taken.length > 0)
    throw new HostError(`${dir} already has ${taken.join(', ')}. Nothing was written. Choose another folder.`);

  if (withTarball) files.set(TARBALL, packSelf());
  for (const [file, content] of files) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), content, { flag: 'wx' });
  }
}

function filesOf(template: string, appName: string): Map<string, string | Buffer> {
  const files = readdirSync(template, { recursive: true, encoding: 'utf8' }).filter((file) =>
    statSync(join(template, file)).isFile(),
  );
  return new Map(
    files.map((file) => [
      // npm leaves a .gitignore out of a package.
      file === 'gitignore' ? '.gitignore' : file,
      readFileSync(join(template, file), 'utf8').replaceAll('starter-app', appName),
    ]),
  );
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
