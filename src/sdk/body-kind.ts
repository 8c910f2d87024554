export type BodyKind = 'json' | 'form' | 'text';

const KINDS: [BodyKind, RegExp][] = [
  ['json', /^\s*application\/(?:[^;]*\+)?json\s*(?:;|$)/i],
  ['form', /^\s*application\/x-www-form-urlencoded\s*(?:;|$)/i],
  ['text', /^\s*text\/plain\s*(?:;|$)/i],
];

/** The kinds of body that a signature always covers, in their parsed form. Undefined for any other content type. */
export function bodyKindOf(contentType = ''): BodyKind | undefined {
  return KINDS.find(([, pattern]) => pattern.test(contentType))?.[0];
}
