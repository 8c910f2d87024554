// Writes the JSON Schema for editors from the built manifest schema. Run it as `npm run schema`.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { manifestJsonSchema } from '../dist/manifest/json-schema.js';

const file = fileURLToPath(new URL('../blocklet.schema.json', import.meta.url));
writeFileSync(file, JSON.stringify(manifestJsonSchema(), null, 2));
execFileSync('biome', ['format', '--write', file], { stdio: 'inherit' });
