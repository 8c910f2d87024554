import { DID_PREFIX, decodeDid, didFromName } from '../identity/did.ts';

export const NAME_CURE = 'Use a name like "photo-library" or "@acme/photos".';

/** Names end up in paths and commands, so they may not climb out of a folder or look like an option. */
export function isUsableName(name: string): boolean {
  return name.length <= 214 && /^(@[\w.-]+\/)?(?![.-])[^/\\\p{Cc}]+$/u.test(name);
}

/** The DID without its `did:abt:`, or undefined if the text is not one. */
export function asDid(text: string): string | undefined {
  return decodeDid(text) && text.replace(DID_PREFIX, '');
}

/** The DID that a reference to a component stands for. */
export function didOf(nameOrDid: string): string {
  return asDid(nameOrDid) ?? didFromName(nameOrDid);
}
