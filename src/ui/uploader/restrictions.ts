import { formatSize, parseSize } from './sizes.ts';
import type { Texts } from './texts.ts';
import type { Restrictions } from './types.ts';

export interface Limits {
  allowedFileTypes: string[] | null;
  maxFileSize: number | null;
  minFileSize: number | null;
  maxTotalFileSize: number | null;
  maxNumberOfFiles: number | null;
  minNumberOfFiles: number | null;
}

/** The restrictions as Uppy takes them. Every field is set, so that one which the app has dropped is lifted. */
export function toLimits({ allowedFileExts = [], ...given }: Restrictions = {}): Limits {
  const extensions = (typeof allowedFileExts === 'string' ? allowedFileExts.split(',') : allowedFileExts)
    .map((extension) => extension.trim().replace(/^\./, '').toLowerCase())
    .filter(Boolean)
    .flatMap((extension) => (/^jpe?g$/.test(extension) ? ['.jpg', '.jpeg'] : `.${extension}`));
  const types = given.allowedFileTypes?.length ? given.allowedFileTypes : [...new Set(extensions)];
  return {
    maxNumberOfFiles: null,
    minNumberOfFiles: null,
    ...given,
    allowedFileTypes: types.length > 0 ? types : null,
    maxFileSize: parseSize(given.maxFileSize, 'maxFileSize'),
    minFileSize: parseSize(given.minFileSize, 'minFileSize'),
    maxTotalFileSize: parseSize(given.maxTotalFileSize, 'maxTotalFileSize'),
  };
}

/** Such as "JPEG, PNG". */
export function nameTypes({ allowedFileTypes }: Limits, texts: Texts): string {
  const nameOf = (type: string) => texts.kinds[type] ?? type.replace(/^\.|^.*\/(?!\*)|\+xml$/g, '').toUpperCase();
  return (allowedFileTypes ?? []).map(nameOf).join(', ');
}

/** Such as "JPEG, PNG · Up to 10 MB each". */
export function describeLimits(limits: Limits, texts: Texts): string {
  const { maxFileSize, maxNumberOfFiles } = limits;
  const size = maxFileSize && texts.upToSize(formatSize(maxFileSize));
  const count = maxNumberOfFiles && texts.upToCount(maxNumberOfFiles);
  return [nameTypes(limits, texts), size, count].filter(Boolean).join(' · ');
}
