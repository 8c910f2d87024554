import { resolve } from 'node:path';
import { checkShape } from './check-shape.ts';
import { conform } from './conform.ts';
import type { Manifest } from './manifest.ts';
import { manifestAt, readText, statOf } from './manifest-file.ts';
import { normalize } from './normalize.ts';
import { Findings, fileError, type Origin, type Problem } from './problem.ts';
import { checkRules } from './rules.ts';
import { manifestSchema } from './schema.ts';
import { parseTree } from './yaml-tree.ts';

export interface ManifestFile extends Origin {
  manifest: Manifest;
  warnings: Problem[];
}

/** Reads and checks one manifest, without a look at any other file. Throws a ManifestError with its errors. */
export function readManifest(fileOrDir: string): ManifestFile {
  const file = locate(resolve(fileOrDir));
  const findings = new Findings();
  const tree = parseTree(readText(file), file, findings);
  if (tree.kind !== 'map') {
    const message = tree.kind === 'scalar' && !tree.text ? 'The file is empty.' : 'The file has no fields.';
    throw fileError(file, message, 'Start with a line like "name: my-app".');
  }
  const origin = { file, lines: new Map<string, number>() };
  const data = conform(tree, manifestSchema, { ...origin, findings });
  const manifest = normalize(checkShape(data, origin, findings), origin, findings);
  checkRules(manifest, origin, findings);
  findings.throwErrors();
  return { ...origin, manifest, warnings: findings.warnings.sort((a, b) => a.line - b.line) };
}

function locate(path: string): string {
  const file = manifestAt(path);
  if (file) return file;
  const message = statOf(path) ? 'There is no blocklet.yml here.' : 'There is no such file or folder.';
  throw fileError(path, message, 'Check the path, or make an app with `blockyard init`.');
}
