const PREFIXES = ['', 'k', 'm', 'g', 't'];
const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** `kB` and `MB` count in thousands, `KiB` and `MiB` in 1,024s. */
export function parseSize(size: number | string | null | undefined, name: string): number | null {
  if (typeof size !== 'string') return size ?? null;
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?$/.exec(size.trim().toLowerCase());
  if (!match) throw new TypeError(`${name} is "${size}". Give a number of bytes, or a size such as "10 MB".`);
  const [, amount, prefix = '', binary] = match;
  return Math.round(Number(amount) * (binary ? 1024 : 1000) ** PREFIXES.indexOf(prefix));
}

export function formatSize(bytes: number): string {
  let [amount, unit] = [bytes, 0];
  for (; amount >= 999.5 && unit < UNITS.length - 1; unit++) amount /= 1000;
  return `${Number(amount.toPrecision(3))} ${UNITS[unit]}`;
}
