import { InvalidArgumentError } from 'commander';

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function origin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new InvalidArgumentError('Give an origin without a path, such as https://example.com.');
}

export function shortName(text: string): string {
  if (/^[\p{L}\p{N}_.:-]{1,100}$/u.test(text)) return text;
  throw new InvalidArgumentError('Give up to 100 letters, digits and any of _ . : -');
}
