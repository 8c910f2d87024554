import { mediaTypeOf } from '../server/media-type.ts';

export const SVG = 'image/svg+xml';

/** The media type that a name's extension stands for, without parameters. */
export function typeByName(name: string): string {
  return mediaTypeOf(name).split(';')[0] as string;
}

/** `image/*` leaves out SVG, which is a document that can hold script. */
export function isAllowed(type: string, allowedTypes: string[] | undefined): boolean {
  const matches = ['*/*', type, type === SVG ? type : type.replace(/\/.*/, '/*')];
  return allowedTypes?.some((allowed) => matches.includes(allowed.toLowerCase())) ?? true;
}
