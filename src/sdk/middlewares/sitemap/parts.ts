import { MAX_ENTRIES, SITEMAP_NAMESPACE, XML_DECLARATION } from '../../../protocol/sitemap-xml.ts';

const HEAD =
  `${XML_DECLARATION}<urlset xmlns="${SITEMAP_NAMESPACE}" xmlns:xhtml="http://www.w3.org/1999/xhtml"` +
  ' xmlns:image="http://www.google.com/schemas/sitemap-image/1.1"' +
  ' xmlns:video="http://www.google.com/schemas/sitemap-video/1.1"' +
  ' xmlns:news="http://www.google.com/schemas/sitemap-news/0.9">\n';
const TAIL = '</urlset>\n';
const MAX_BYTES = 50_000_000 - HEAD.length - TAIL.length;
const CHUNK_LENGTH = 32_768;

/** Divides entries into sitemaps and keeps only one of them, so memory does not grow with the site. */
export class Parts {
  count = 1;
  readonly #kept: number;
  readonly #chunks: Buffer[] = [];
  #pending = HEAD;
  #entries = 0;
  #bytes = 0;

  /** Parts are numbered from 1. */
  constructor(kept: number) {
    this.#kept = kept;
  }

  add(entry: string): void {
    const bytes = Buffer.byteLength(entry);
    if (bytes > MAX_BYTES) throw new RangeError('it is larger than the 50 MB that a sitemap may hold');
    if (this.#entries === MAX_ENTRIES || this.#bytes + bytes > MAX_BYTES) {
      this.count++;
      this.#entries = this.#bytes = 0;
    }
    this.#entries++;
    this.#bytes += bytes;
    if (this.count !== this.#kept) return;
    this.#pending += entry;
    if (this.#pending.length < CHUNK_LENGTH) return;
    this.#chunks.push(Buffer.from(this.#pending));
    this.#pending = '';
  }

  keptDocument(): Buffer[] {
    return [...this.#chunks, Buffer.from(this.#pending + TAIL)];
  }
}
