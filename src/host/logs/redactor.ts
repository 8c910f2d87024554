// Hiding a value like "1" or "yes" would garble every line and protect nothing.
const MIN_SECRET_LENGTH = 4;
const MAX_SECRETS = 1000;

/** Hides known secrets in text. Replaced ones stay known, since a running process may still hold them. */
export class Redactor {
  readonly #secrets = new Set<string>();
  #longestFirst: string[] = [];

  add(secrets: Iterable<string>): void {
    for (const form of [...secrets].flatMap(printedForms)) {
      this.#secrets.delete(form);
      this.#secrets.add(form);
    }
    for (const oldest of this.#secrets) if (this.#secrets.size > MAX_SECRETS) this.#secrets.delete(oldest);
    this.#longestFirst = [...this.#secrets].sort((a, b) => b.length - a.length);
  }

  redact(text: string): string {
    return this.#longestFirst.reduce((result, secret) => result.replaceAll(secret, '[secret]'), text);
  }
}

/** Output is read line by line, and programs often print a value inside JSON or a URL. */
function printedForms(secret: string): string[] {
  const lines = secret.split(/\r?\n/).map((line) => line.trim());
  return lines
    .filter((line) => line.length >= MIN_SECRET_LENGTH)
    .flatMap((line) => [line, JSON.stringify(line).slice(1, -1), encodeURIComponent(Buffer.from(line).toString())]);
}
