// The tags of TIFF 6.0 and its supplements that a page needs. Text never stays, and neither do GeoTIFF's coordinates.
import { IMAGE_TAGS } from './exif.ts';
import type { AllowedTags } from './ifd-fields.ts';

export const Tag = {
  newSubfileType: 254,
  subfileType: 255,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  stripByteCounts: 279,
  tileOffsets: 324,
  tileByteCounts: 325,
  subIfds: 330,
  xmp: 700,
  photoshopLayers: 37724,
} as const;

const between = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

const OF_ANY_LENGTH = [
  ...between(254, 259), // Kind of page, size, depth, compression
  ...between(262, 266), // Colour model, dithering, bit order
  ...[273, 277, 278, 279, 280, 281, 284], // Strips and samples
  ...[286, 287, 290, 291, 292, 293, 297, 301], // Position, grey response, fax options, page number, transfer function
  ...[317, 320, 321, 322, 323, 324, 325, 326, 327, 328], // Predictor, palette, tiles, fax quality
  ...[332, 334, 336, 338, 339, 340, 341, 342, 346], // Inks, alpha, sample format
  ...[347, 530], // JPEG tables, chroma subsampling
  ...between(32995, 32998), // Alpha and depth, as SGI wrote them
  ...[34675, 37439, 42113, 50674], // ICC profile, luminance scale, the value for no data, LERC parameters
  52557, // Gain map metadata
];

export const PAGE_TAGS: AllowedTags = new Map([...IMAGE_TAGS, ...OF_ANY_LENGTH.map((tag) => [tag, Infinity] as const)]);

/** Sensor patterns and DNG's own tags. A raw file is built like a TIFF, but is useless without its maker's metadata. */
export const RAW_TAGS = new Set([33421, 33422, 50706, 50740]);
export const RAW_PHOTOMETRICS = new Set([32803, 34892]);
