// The "moov" box of an animated picture. Its frames stay in place, so its tables hold as they are.
import { type Box, Fields, readChildren, writeBoxHeader } from './heif-boxes.ts';
import type { Overlay } from './overlay.ts';
import type { Source } from './source.ts';
import { damaged, Uncleanable } from './uncleanable.ts';

const PICTURE_HANDLERS = new Set(['pict', 'vide', 'auxv']);
/** What stays in each box that is looked into. */
const ALLOWED: Record<string, string[]> = {
  moov: ['mvhd', 'trak'],
  trak: ['tkhd', 'tref', 'edts', 'mdia'],
  mdia: ['mdhd', 'hdlr', 'minf'],
  minf: ['vmhd', 'nmhd', 'dinf', 'stbl'],
};
/** These begin with the times of creation and of the last change. */
const DATED = new Set(['mvhd', 'tkhd', 'mdhd']);

export async function cleanMovie(source: Source, parent: Box, overlay: Overlay): Promise<void> {
  overlay.keep({ start: parent.start, length: parent.length - parent.body.length });
  for (const box of await readChildren(source, parent)) {
    if (box.type === 'mvex') throw new Uncleanable('Metadata is not removed from animations that are in fragments.');
    if (!ALLOWED[parent.type]?.includes(box.type)) {
      overlay.put(box.start, writeBoxHeader('free', box.length));
    } else if (box.type in ALLOWED) {
      await cleanMovie(source, box, overlay);
    } else if (DATED.has(box.type)) {
      const datesEnd = (await Fields.of(source, box)).number(1) === 0 ? 12 : 20;
      if (box.body.length < datesEnd) throw damaged('a box is shorter than its fields');
      overlay.keep({ start: box.start, length: box.body.start + 4 - box.start });
      overlay.keep({ start: box.body.start + datesEnd, length: box.body.length - datesEnd });
    } else {
      overlay.keep(box);
      if (box.type === 'stbl') await keepFrames(source, box, overlay);
      if (
        box.type === 'hdlr' &&
        !PICTURE_HANDLERS.has((await Fields.of(source, box)).bytes(12).toString('latin1', 8))
      ) {
        throw new Uncleanable('The picture has a track of sound or metadata.');
      }
    }
  }
}

/** Frames lie in chunks. Three tables give each chunk's offset, its number of frames, and each frame's size. */
async function keepFrames(source: Source, stbl: Box, overlay: Overlay): Promise<void> {
  const boxes = await readChildren(source, stbl);
  const table = async (type: string): Promise<Fields> => {
    const box = boxes.find((candidate) => candidate.type === type);
    if (!box) throw damaged('it does not say where its frames are');
    const fields = await Fields.of(source, box);
    fields.bytes(4);
    return fields;
  };
  const isWide = boxes.some(({ type }) => type === 'co64');
  const [offsets, runs, sizes] = [await table(isWide ? 'co64' : 'stco'), await table('stsc'), await table('stsz')];
  const commonSize = sizes.number(4);
  sizes.bytes(4);

  const runCount = runs.number(4);
  source.countParts(runCount);
  const framesFrom = new Map<number, number>();
  for (let run = 0; run < runCount; run++) {
    framesFrom.set(runs.number(4), runs.number(4));
    runs.bytes(4);
  }
  const chunkCount = offsets.number(4);
  for (let chunk = 1, frames = 0; chunk <= chunkCount; chunk++) {
    frames = framesFrom.get(chunk) ?? frames;
    source.countParts(1 + frames);
    let length = 0;
    for (let frame = 0; frame < frames; frame++) length += commonSize || sizes.number(4);
    overlay.keep({ start: offsets.number(isWide ? 8 : 4), length });
  }
}
