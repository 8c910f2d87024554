import { fileURLToPath } from 'node:url';

export const PRELOAD_PATH = fileURLToPath(new URL('../compat/preload.js', import.meta.url));
