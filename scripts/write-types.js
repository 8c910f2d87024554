// Writes `blockyard/types`: the alias rule for the compiler, spelt out for each entry of package.json.
import { readFileSync, writeFileSync } from 'node:fs';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const WITHOUT_ALIAS = ['./register', './types', './vite'];
const DEFAULT_EXPORT = /^export (default\b|\{[^}]*\bdefault\s*[,}])/m;

function namesOf(entry) {
  const [, name, path] = /^\.\/([^/]+)(.*)$/.exec(entry);
  const packages = [`@blocklet/${name}`, ...(name === 'ui-react' ? ['@arcblock/blocklet-ui-react'] : [])];
  const paths = [path, `/lib${path}`].flatMap((each) => (path ? [each, `${each}.js`] : [each]));
  return packages.flatMap((each) => paths.map((rest) => each + rest));
}

function declarationsOf([entry, { types }]) {
  const from = `from 'blockyard${entry.slice(1)}';`;
  const hasDefault = DEFAULT_EXPORT.test(readFileSync(types, 'utf8'));
  const body = `export * ${from}${hasDefault ? ` export { default } ${from}` : ''}`;
  // The compiler turns to a pattern only for what it cannot find, so the star lets an installed package win.
  return namesOf(entry).map((name) => `declare module '*${name}' { ${body} }\n`);
}

const entries = Object.entries(exports).filter(([entry, { types }]) => types && !WITHOUT_ALIAS.includes(entry));
writeFileSync(exports['./types'].types, entries.flatMap(declarationsOf).join(''));
