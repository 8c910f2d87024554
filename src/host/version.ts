import { readFileSync } from 'node:fs';
import { packageFile } from '../protocol/package-file.ts';

/** Of Blockyard. */
export const VERSION: string = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
