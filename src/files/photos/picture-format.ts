export type PictureFormat = 'jpeg' | 'png' | 'webp' | 'tiff' | 'heic' | 'avif' | 'gif' | 'jxl' | 'jp2' | 'psd' | 'raw';

/** How much of a file's beginning `pictureFormat` looks at. */
export const PICTURE_HEAD_BYTES = 256;

const SIGNATURES: [start: string, format: PictureFormat][] = [
  ['\xff\xd8\xff', 'jpeg'],
  ['\x89PNG\r\n\x1a\n', 'png'],
  ['II*\0\x10\0\0\0CR', 'raw'],
  ['II*\0', 'tiff'],
  ['MM\0*', 'tiff'],
  ['II+\0', 'tiff'],
  ['MM\0+', 'tiff'],
  ['GIF87a', 'gif'],
  ['GIF89a', 'gif'],
  ['\xff\x0a', 'jxl'],
  ['\0\0\0\x0cJXL \r\n\x87\n', 'jxl'],
  ['\0\0\0\x0cjP  \r\n\x87\n', 'jp2'],
  ['8BPS\0', 'psd'],
  ['FUJIFILMCCD-RAW', 'raw'],
  ['IIRO\x08\0', 'raw'],
  ['IIU\0', 'raw'],
];

// AVIF comes first, because its files carry the general HEIF brands too.
const BRANDS: [brands: string[], format: PictureFormat][] = [
  [['avif', 'avis'], 'avif'],
  [['heic', 'heix', 'heim', 'heis', 'hevc', 'hevx', 'mif1', 'msf1'], 'heic'],
  [['crx '], 'raw'],
];

/** The format of a picture, judged by its first `PICTURE_HEAD_BYTES` bytes; undefined for anything else. */
export function pictureFormat(head: Buffer): PictureFormat | undefined {
  const text = head.toString('latin1', 0, PICTURE_HEAD_BYTES);
  if (text.startsWith('RIFF') && text.startsWith('WEBP', 8)) return 'webp';
  if (text.startsWith('ftyp', 4)) {
    const found: string[] = text.slice(8, head.readUInt32BE(0)).match(/.{4}/gs) ?? [];
    return BRANDS.find(([brands]) => brands.some((brand) => found.includes(brand)))?.[1];
  }
  return SIGNATURES.find(([start]) => text.startsWith(start))?.[1];
}
