import { resolve } from 'node:path';
import type { Mode, Runtime } from './app.ts';
import { type ChosenEngine, delegateOf, engineOf, isStaticServer } from './engine.ts';
import type { Manifest } from './manifest.ts';
import { pathIn, statOf } from './manifest-file.ts';
import type { Member } from './members.ts';
import type { Findings } from './problem.ts';

const NONE: Runtime = { kind: 'none' };

/** What bundling generates in place of `main`. */
const BUNDLE_ENTRY = 'blocklet.js';

export function runtimeOf(member: Member, mode: Mode, findings: Findings): Runtime {
  const { manifest, dir } = member;
  const { group, main } = manifest;
  if (group === 'pack' || group === 'gateway') return NONE;
  const engine = engineOf(manifest);
  if (!engine) {
    findings.error(
      member,
      'engine',
      `No engine is for ${process.platform}.`,
      `Add one with "platform: ${process.platform}".`,
    );
    return NONE;
  }
  if (delegateOf(manifest)) return member.delegate ? { kind: 'delegate', did: member.delegate.manifest.did } : NONE;

  const isDeclaredStatic = group === 'static' || isStaticServer(engine);
  if (!isDeclaredStatic && !main && !engine.source) {
    if (manifest.docker?.image || manifest.docker?.dockerfile || group === 'dapp') {
      findings.error(member, 'main', 'There is no file to run, and Blockyard starts no containers.', 'Add "main".');
    }
    return NONE;
  }
  if (mode === 'development' && manifest.scripts.dev)
    return processOf(manifest, '/bin/sh', ['-c', manifest.scripts.dev]);

  const root = pathIn(dir, main ?? '.');
  const isFolder = statOf(root)?.isDirectory();
  if (!isDeclaredStatic && (group || engine.source || !isFolder)) return programOf(member, engine, findings);
  if (!isFolder) {
    const message = statOf(root) ? `${root} is a file, not a folder to serve.` : `The folder ${root} does not exist.`;
    findings.error(
      member,
      'main',
      message,
      'Build the component, or set "main" to the folder that has its index.html.',
    );
  }
  return { kind: 'static', root };
}

function programOf(member: Member, engine: ChosenEngine, findings: Findings): Runtime {
  const { manifest, dir } = member;
  const source = typeof engine.source === 'string' ? engine.source : '';
  const isBinary = engine.interpreter === 'binary';
  const isBundled = !isBinary && statOf(pathIn(dir, BUNDLE_ENTRY))?.isFile();
  const written = pathIn(dir, source || (isBundled ? BUNDLE_ENTRY : (manifest.main ?? '')));
  // Node also finds a script without its extension, or by its folder.
  const candidates = isBinary ? [written] : [written, `${written}.js`, resolve(written, 'index.js')];
  const entry = candidates.find((file) => statOf(file)?.isFile());
  if (!entry) {
    const field = source ? `${engine.field}.source` : 'main';
    if (statOf(written))
      findings.error(member, field, `${written} is a folder.`, 'Name the file to run, or use "group: static".');
    else findings.error(member, field, `${written} does not exist.`, 'Build the component, or correct the path.');
  }
  if (isBinary) return processOf(manifest, written, engine.args);
  return processOf(manifest, engine.interpreter === 'bun' ? 'bun' : process.execPath, [
    entry ?? written,
    ...engine.args,
  ]);
}

function processOf({ interfaces }: Manifest, command: string, args: string[]): Runtime {
  const listens = interfaces.length === 0 || interfaces.some(({ type }) => type === 'web');
  return { kind: 'process', command, args, listens };
}

export function servesRequests(runtime: Runtime): boolean {
  return runtime.kind === 'process' ? runtime.listens : runtime.kind !== 'none';
}
