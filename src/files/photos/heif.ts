import { BOX_HEADER_BYTES, type Box, readBoxes, writeBoxHeader } from './heif-boxes.ts';
import { cleanMeta } from './heif-meta.ts';
import { cleanMovie } from './heif-movie.ts';
import { Overlay } from './overlay.ts';
import type { Plan } from './plan.ts';
import type { Source } from './source.ts';
import { damaged, Uncleanable } from './uncleanable.ts';

const NEEDED = new Set(['ftyp', 'meta', 'moov', 'mdat']);

/** HEIC and AVIF. Of the data, only what a picture or a frame points to stays. */
export async function planHeif(source: Source): Promise<Plan> {
  const boxes: Box[] = [];
  for await (const box of readBoxes(source, { start: 0, length: source.size })) boxes.push(box);
  if (!boxes.some(({ type }) => type === 'meta' || type === 'moov')) throw damaged('it has no table of contents');
  // What follows the last needed box, such as a motion photo's video, is cut off.
  const needed = boxes.slice(0, boxes.findLastIndex(({ type }) => NEEDED.has(type)) + 1);
  const end = needed.reduce((sum, { length }) => sum + length, 0);

  const overlay = new Overlay(end);
  let hasMeta = false;
  for (const box of needed) {
    if (box.type === 'ftyp') {
      overlay.keep(box);
    } else if (box.type === 'mdat') {
      overlay.keep({ start: box.start, length: box.length - box.body.length });
    } else if (box.type === 'moov') {
      await cleanMovie(source, box, overlay);
    } else if (box.type === 'meta' && !hasMeta) {
      hasMeta = true;
      const meta = await cleanMeta(source, box, overlay);
      overlay.put(box.start, meta);
      if (box !== needed.at(-1)) pad(overlay, box.start + meta.length, box.length - meta.length);
      else return overlay.toPlan();
    } else {
      pad(overlay, box.start, box.length);
    }
  }
  return overlay.toPlan(end);
}

function pad(overlay: Overlay, start: number, length: number): void {
  if (length === 0) return;
  if (length < BOX_HEADER_BYTES) throw new Uncleanable('The cleaned metadata does not fit in its place.');
  overlay.put(start, writeBoxHeader('free', length));
}
