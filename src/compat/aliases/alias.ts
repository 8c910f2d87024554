// The rule: `@blocklet/<package>[/lib]/<path>` is `blockyard/<package>/<path>`.
// Node resolves the result against the `exports` of package.json, so there is no list of entries here.

// Importing a built-in module evaluates all its lazy parts, which every component would pay for at start.
const { existsSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');

// The UI package is also known as `@arcblock/blocklet-ui-react`.
const OURS = /^(?:blockyard|(?:@blocklet\/|@arcblock\/blocklet-(?=ui-react(?:\/|$)))([^/]+))(?=\/|$)/;
const NOT_FOUND = new Set(['MODULE_NOT_FOUND', 'ERR_MODULE_NOT_FOUND']);

export interface Alias {
  specifier: string;
  /** The file, as a path or a URL, to resolve the specifier from. */
  importer: string;
}

/**
 * What to try after Node failed to resolve a specifier.
 * @throws Node's own error, if the specifier is not ours to supply.
 */
export function aliasAfter(error: unknown, specifier: string, importer: string | undefined): Alias {
  const alias = (NOT_FOUND.has(codeOf(error)) || !isFile(importer)) && aliasOf(specifier, importer);
  if (!alias) throw error;
  return alias;
}

/** Undefined if the specifier is not ours to supply, or names a package that the importer has installed. */
export function aliasOf(specifier: string, importer: string | undefined): Alias | undefined {
  const [packageName, shortName] = OURS.exec(specifier) ?? [];
  const file = isFile(importer) ? importer : undefined;
  if (!packageName || (file && isInstalled(packageName, file))) return undefined;

  const path = specifier.slice(packageName.length);
  const entry = path.replace(/^\/lib(?=\/|$)/, '').replace(/(?:\/index)?(?:\.js)?\/?$/, '');
  return {
    specifier: shortName ? `blockyard/${shortName}${entry}` : specifier,
    // Both names must lead to one copy, or the component would have two sets of settings and events.
    importer: file && isInstalled('blockyard', file) ? file : import.meta.url,
  };
}

/** The error for an alias that did not resolve. It keeps the code by which callers detect an optional module. */
export function explainMissing(error: unknown, specifier: string, code: string): unknown {
  if (codeOf(error) !== 'ERR_PACKAGE_PATH_NOT_EXPORTED') return error;
  return Object.assign(new Error(lackingMessage(specifier)), { code });
}

export function lackingMessage(specifier: string): string {
  const [packageName, shortName] = OURS.exec(specifier) ?? [];
  const cure = shortName ? `, or use the published package: npm install ${packageName}` : '';
  return `Cannot find module '${specifier}': Blockyard lacks it. Check the path${cure}`;
}

/** Only files have a node_modules folder; `data:` modules and the REPL have none. */
function isFile(importer: string | undefined): importer is string {
  return importer !== undefined && /^(?:file:|[/\\]|[a-z]:[/\\])/i.test(importer);
}

function isInstalled(packageName: string, importer: string): boolean {
  const folders = createRequire(importer).resolve.paths(packageName) ?? [];
  return folders.some((folder) => existsSync(`${folder}/${packageName}/package.json`));
}

function codeOf(error: unknown): string {
  return String((error as NodeJS.ErrnoException | undefined)?.code);
}
