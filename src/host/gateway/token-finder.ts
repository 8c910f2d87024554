import { type LoginToken, readLoginToken } from '../../protocol/login-token.ts';
import { BoundedMap } from './bounded-map.ts';

export interface FoundToken extends LoginToken {
  text: string;
}

const MAX_REMEMBERED = 10_000;
const SIGNATURE_LENGTH = 43;

/** Finds tokens that were signed with the session secret, expired ones too, and checks each signature once. */
export class TokenFinder {
  readonly #secret: string;
  readonly #verified = new BoundedMap<string, FoundToken>(MAX_REMEMBERED);

  constructor(secret: string) {
    this.#secret = secret;
  }

  /** Parsers differ in the quotes, brackets and escapes that they remove, so this looks past all of them. */
  allIn(text: string): FoundToken[] {
    const known = this.#verified.get(text);
    if (known) return [known];
    return unescapeBytes(text)
      .split(/[^\w.-]+/)
      .flatMap((word) => this.#verified.get(word) ?? this.#verify(word) ?? []);
  }

  #verify(word: string): FoundToken | undefined {
    const token = word.at(-SIGNATURE_LENGTH - 1) === '.' && readLoginToken(word, this.#secret);
    if (!token) return undefined;
    // A copy, because a slice would keep the whole header in memory.
    const found = { ...token, text: Buffer.from(word).toString() };
    this.#verified.set(found.text, found);
    return found;
  }
}

/** Unlike `decodeURIComponent`, it does not give up at a faulty escape. */
export function unescapeBytes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
