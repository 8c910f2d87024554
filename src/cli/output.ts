import { styleText } from 'node:util';

export type Style = Parameters<typeof styleText>[0];

export function paint(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

export function print(text = ''): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** @param styleOf The style of a cell below the heading, if it has one. */
export function printTable(
  heading: string[],
  rows: string[][],
  styleOf?: (cell: string, column: number) => Style | undefined,
): void {
  const widths = heading.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const lineOf = (row: string[], style: typeof styleOf): string =>
    row
      .map((cell, column) => {
        const chosen = style?.(cell, column);
        return (chosen ? paint(chosen, cell) : cell) + ' '.repeat((widths[column] ?? 0) - cell.length);
      })
      .join('  ')
      .trimEnd();
  print(lineOf(heading, () => 'dim'));
  for (const row of rows) print(lineOf(row, styleOf));
}

/** A path as it must be typed into a shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

// A reader such as `head` may leave early, and a host must outlive whoever reads its output.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});
