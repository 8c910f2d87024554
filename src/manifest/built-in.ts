// The components that come with Blockyard. Each has a folder in builtin/, whose manifest points at its code in dist/.
import { dirname, join } from 'node:path';
import { BILLING_DID } from '../protocol/billing.ts';
import { packageFile } from '../protocol/package-file.ts';
import type { Source } from './manifest.ts';

export const BUILT_IN_NAMES = ['billing'];

const FOLDER = packageFile('builtin');
const PAYMENT_KIT_NAMES = [BILLING_DID, `did:abt:${BILLING_DID}`, 'payment-kit'];

export function builtInManifest(name: string): string | undefined {
  return BUILT_IN_NAMES.includes(name) ? join(FOLDER, name, 'blocklet.yml') : undefined;
}

/** The manifest of the built-in component that does the job of one from a store. */
export function standInFor({ name, url = [] }: Source): string | undefined {
  const names = name ? [name] : [url].flat().flatMap((address) => address.split('/'));
  return names.some((one) => PAYMENT_KIT_NAMES.includes(one)) ? builtInManifest('billing') : undefined;
}

export function isBuiltIn({ dir }: { dir: string }): boolean {
  return dirname(dir) === FOLDER;
}
