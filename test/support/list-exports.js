// Prints each entry of the built package, and the path and kind of all that can be reached from it.
import { readFileSync } from 'node:fs';

const DEPTH = 3;
const OF_EVERY_FUNCTION = ['length', 'name', 'prototype', 'arguments', 'caller'];

function isPlain(value) {
  return typeof value === 'object' && value !== null && [null, Object.prototype].includes(Object.getPrototypeOf(value));
}

function* membersOf(owner, path, depth) {
  for (const [name, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
    if (name === 'constructor' || (typeof owner === 'function' && OF_EVERY_FUNCTION.includes(name))) continue;
    yield `${path}${name}${typeof value === 'function' ? '()' : ''}`;
    // A React component's members are React's.
    if (get || depth === 1 || value?.$$typeof) continue;
    if (typeof value === 'function' || isPlain(value)) yield* membersOf(value, `${path}${name}.`, depth - 1);
    if (value?.prototype) yield* membersOf(value.prototype, `${path}${name}#`, 1);
  }
}

for (const [path, target] of Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)) {
  const entry = `blockyard${path.slice(1)}`;
  console.log(entry);
  if (target.default) for (const line of membersOf(await import(entry), `${entry}: `, DEPTH)) console.log(line);
}
