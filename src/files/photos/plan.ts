import type { Source } from './source.ts';
import { beyondLimit } from './uncleanable.ts';

const MAX_PIECES = 100_000;
const MAX_NEW_BYTES = 32 * 1024 * 1024;
const STEP_BYTES = 1024 * 1024;

/** A stretch of the original file. */
export interface Range {
  start: number;
  length: number;
}

/** New bytes, a stretch to copy, or a run of zeros. */
export type Piece = Buffer | Range | { zeros: true; length: number };

/** A cleaned file, described without holding its pixel data. */
export class Plan {
  readonly pieces: Piece[] = [];
  length = 0;
  #newBytes = 0;

  add(piece: Piece): this {
    if (piece.length === 0) return this;
    this.length += piece.length;
    const last = this.pieces.at(-1);
    if (Buffer.isBuffer(piece)) {
      this.#newBytes += piece.length;
      if (this.#newBytes > MAX_NEW_BYTES) throw beyondLimit('32 MB of metadata to keep');
      // A copy, because a slice would hold on to the whole window that it came from.
      this.pieces.push(Buffer.from(piece));
    } else if ('start' in piece && last && 'start' in last && last.start + last.length === piece.start) {
      last.length += piece.length;
    } else {
      this.pieces.push({ ...piece });
    }
    if (this.pieces.length > MAX_PIECES) throw beyondLimit('100,000 separate parts to keep');
    return this;
  }

  addAll(pieces: Piece[]): this {
    for (const piece of pieces) this.add(piece);
    return this;
  }

  async *bytes(source: Source): AsyncGenerator<Buffer> {
    for (const piece of this.pieces) yield* bytesOf(piece, source);
  }

  /** For a small part that lies within another. */
  async toBuffer(source: Source): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.bytes(source)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /** Whether writing the plan would give the source again. A stretch that stays in its place is not read. */
  async changesNothing(source: Source): Promise<boolean> {
    if (this.length !== source.size) return false;
    let at = 0;
    for (const piece of this.pieces) {
      if ('start' in piece && piece.start === at) {
        at += piece.length;
        continue;
      }
      for await (const chunk of bytesOf(piece, source)) {
        if (!chunk.equals(await source.read(at, chunk.length))) return false;
        at += chunk.length;
      }
    }
    return true;
  }
}

async function* bytesOf(piece: Piece, source: Source): AsyncGenerator<Buffer> {
  for (let done = 0; done < piece.length; done += STEP_BYTES) {
    const length = Math.min(STEP_BYTES, piece.length - done);
    if (Buffer.isBuffer(piece)) yield piece.subarray(done, done + length);
    else yield 'start' in piece ? await source.read(piece.start + done, length) : Buffer.alloc(length);
  }
}
