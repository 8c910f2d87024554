import type { CSSProperties } from 'react';
import type { BlockletMeta } from '../state/meta.ts';
import { useInBrowser } from '../state/store.ts';

/** The style for `theme.background`. A colour also decides between light and dark text, whatever the theme. */
export function useBackground({ theme }: BlockletMeta, part: 'header' | 'footer'): CSSProperties | undefined {
  const given = theme?.background;
  const background = typeof given === 'string' ? given : (given?.[part] ?? given?.default);
  const colorScheme = useInBrowser(() => (background ? schemeOn(background) : undefined));
  if (!background) return undefined;
  // The greys of the tokens are too faint on a colour, and `--by-ink` replaces them.
  return { background, ...(colorScheme && { colorScheme, '--by-ink': colorScheme === 'dark' ? '#fff' : '#000' }) };
}

const schemes = new Map<string, 'light' | 'dark' | undefined>();
const MAX_KNOWN = 50;
/** The luminance at which black and white have the same contrast. */
const MIDDLE = 0.179;

/** Undefined for an image, a gradient or a colour that lets the page through. */
function schemeOn(colour: string): 'light' | 'dark' | undefined {
  if (schemes.has(colour)) return schemes.get(colour);
  // A canvas reads every notation of a colour.
  const canvas = document.createElement('canvas').getContext('2d');
  if (!canvas) return undefined;
  canvas.fillStyle = 'transparent';
  canvas.fillStyle = colour;
  canvas.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha = 0] = canvas.getImageData(0, 0, 1, 1).data;
  const luminance = 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
  if (schemes.size > MAX_KNOWN) schemes.clear();
  schemes.set(colour, alpha < 200 ? undefined : luminance > MIDDLE ? 'light' : 'dark');
  return schemes.get(colour);
}

function linear(channel: number): number {
  return channel <= 10 ? channel / 3294.6 : ((channel / 255 + 0.055) / 1.055) ** 2.4;
}
