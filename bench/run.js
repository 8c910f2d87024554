import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { measure } from './harness/measure.js';
import { COLUMNS, rowsOf } from './harness/results.js';
import { markdownTable, textTable } from './harness/table.js';

const folder = new URL('benchmarks/', import.meta.url);
const known = readdirSync(folder).flatMap((file) => /^(.+)\.js$/.exec(file)?.[1] ?? []);
const USAGE = `Usage: npm run bench -- [name...] [--rounds N] [--quick] [--markdown]\nNames: ${known.join(', ')}`;

function readOptions() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: 'string' }, quick: { type: 'boolean' }, markdown: { type: 'boolean' } },
  });
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no benchmark named "${unknown}".`);
  const rounds = Number(values.rounds ?? (values.quick ? 1 : 3));
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number, 1 or more.');
  return { names: positionals.length ? positionals : known, rounds, quick: !!values.quick, markdown: values.markdown };
}

/** @type {ReturnType<typeof readOptions>} */
let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${/** @type {Error} */ (error).message}\n${USAGE}`);
  process.exit(2);
}

/** @type {string[][]} */
const rows = [];
for (const name of options.names) {
  try {
    const { default: setUp } = await import(new URL(`${name}.js`, folder).href);
    rows.push(...rowsOf(name, await measure(name, setUp, options), options.quick));
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  }
}

if (rows.length) {
  console.log(`\nNode ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, rounds: ${options.rounds}\n`);
  console.log((options.markdown ? markdownTable : textTable)(COLUMNS, rows));
  if (options.quick) console.log('\nA quick run shows only that the benchmarks work, so it judges no goal.');
}
