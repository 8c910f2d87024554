import { packageFile } from '../protocol/package-file.ts';

export const PRELOAD_PATH = packageFile('dist/compat/preload.js');
