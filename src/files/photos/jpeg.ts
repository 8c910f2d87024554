import { type JpegImage, MPF_PREFIX, readJpegImage, XMP_PREFIX } from './jpeg-image.ts';
import { isPreview, MAX_IMAGES, type Mpf, readMpf, writeMpf } from './jpeg-mpf.ts';
import { Marker, START_OF_IMAGE, writeSegment } from './jpeg-segments.ts';
import { Plan } from './plan.ts';
import type { Source } from './source.ts';
import { unlessDamaged } from './uncleanable.ts';

interface Secondary {
  plan: Plan;
  isGainMap: boolean;
  /** From the MPF index, if it lists the image. */
  attributes?: number;
}

/** The picture and the further images that belong to it. Whatever else follows, such as a motion photo's video, goes. */
export async function planJpeg(source: Source): Promise<Plan> {
  const primary = await readJpegImage(source, 0);
  const mpf = primary.mpf && (await readMpf(primary.mpf.bytes));
  const secondaries = await readSecondaries(source, primary, mpf);

  // A container directory finds a gain map by lengths alone, so it must come right after the picture.
  const gainMap = primary.xmp.hadDirectory ? secondaries.find(({ isGainMap }) => isGainMap) : undefined;
  if (gainMap) secondaries.unshift(...secondaries.splice(secondaries.indexOf(gainMap), 1));
  const xmp = primary.xmp.write(gainMap?.plan.length);

  const writeIndex = (primaryLength: number, indexStart: number): Buffer | undefined => {
    const [first] = mpf?.entries ?? [];
    if (!mpf || !first || secondaries.length === 0) return undefined;
    const entries = [{ attributes: first.attributes, length: primaryLength, offset: 0 }];
    let offset = primaryLength - indexStart;
    for (const { plan, attributes = 0 } of secondaries) {
      entries.push({ attributes, length: plan.length, offset });
      offset += plan.length;
    }
    return writeMpf({ ...mpf, entries });
  };
  // The index has the same size whatever its numbers, so a draft measures them.
  const draft = assemble(primary, xmp, writeIndex(0, 0));
  const { plan } = assemble(primary, xmp, writeIndex(draft.plan.length, draft.mpfStart));
  for (const secondary of secondaries) plan.addAll(secondary.plan.pieces);
  return plan;
}

async function readSecondaries(source: Source, primary: JpegImage, mpf: Mpf | undefined): Promise<Secondary[]> {
  const secondaries: Secondary[] = [];
  const keep = async (image: JpegImage, attributes?: number): Promise<void> => {
    const own = image.mpf && (await readMpf(image.mpf.bytes));
    const { plan } = assemble(image, image.xmp.write(), own && writeMpf({ ...own, entries: [] }));
    secondaries.push({ plan, attributes, isGainMap: image.hasGainMapMetadata });
  };

  let { end } = primary;
  for (const entry of mpf?.entries.slice(1).sort((a, b) => a.offset - b.offset) ?? []) {
    const listed = (primary.mpf?.start ?? 0) + entry.offset;
    // Editors often leave the index as it was: the image has then moved up behind the last one, or is gone.
    const start = listed >= end && (await source.hasText(listed, START_OF_IMAGE)) ? listed : end;
    if (!(await source.hasText(start, START_OF_IMAGE))) continue;
    const read = (): Promise<JpegImage> => readJpegImage(source, start);
    const image = isPreview(entry) ? await unlessDamaged(read) : await read();
    end = image?.end ?? end;
    if (image && !isPreview(entry)) await keep(image, entry.attributes);
  }

  // A gain map may be named by the container directory alone.
  for (let count = 0; primary.hasGainMapMetadata && count < MAX_IMAGES; count++) {
    if (secondaries.some(({ isGainMap }) => isGainMap) || !(await source.hasText(end, START_OF_IMAGE))) break;
    const image = await readJpegImage(source, end);
    end = image.end;
    if (image.hasGainMapMetadata) await keep(image);
  }
  return secondaries;
}

function assemble(
  image: JpegImage,
  xmp: Buffer | undefined,
  mpf: Buffer | undefined,
): { plan: Plan; mpfStart: number } {
  const plan = new Plan();
  let mpfStart = 0;
  for (const part of image.parts) {
    if (part === 'xmp') {
      if (xmp) plan.add(writeSegment(Marker.app1, XMP_PREFIX, xmp));
    } else if (part === 'mpf') {
      if (mpf) mpfStart = plan.add(writeSegment(Marker.app2, MPF_PREFIX, mpf)).length - mpf.length;
    } else {
      plan.addAll(part.pieces);
    }
  }
  return { plan, mpfStart };
}
