// A preload (`node --require blockyard/register`, or `--import`) that serves @blocklet imports from Blockyard.
import { hookImport } from './aliases/hook-import.ts';
import { hookRequire } from './aliases/hook-require.ts';

// Global, because the host's copy of Blockyard and a component's own may both be preloaded.
const REGISTERED = Symbol.for('blockyard.register');

if (!(REGISTERED in globalThis)) {
  Object.defineProperty(globalThis, REGISTERED, { value: true });
  hookRequire();
  hookImport();
}
