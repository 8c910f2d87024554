// RFC 4180, with the care that a spreadsheet needs: it runs a cell that starts like a formula, quoted or not.

/** A number that billing wrote itself, which may therefore start with a minus. */
export interface Figure {
  figure: string;
}

export type Cell = string | Figure | null | undefined;

/** Without it, Excel reads the file in the system's code page. */
export const BOM = '\uFEFF';

/** What a spreadsheet may skip at the start of a cell: spaces, quotes, and what cannot be seen. */
const SKIPPED = String.raw`(?:(?![\t\r\n])[\p{Z}\p{Cc}\p{Cf}"])*`;
/** With their full-width and small forms. */
const SIGN = '[-=+@－＝＋＠﹣﹦﹢﹫]';
// Where the list separator is a semicolon, a spreadsheet ignores our quotes, and starts cells inside a text.
const FORMULA_START = new RegExp(String.raw`^(?=${SKIPPED}[\t\r\n])|(?<=^|[;\t\r\n])(?=${SKIPPED}${SIGN})`, 'gu');

export function csvLine(cells: Cell[]): string {
  return `${cells.map(csvCell).join(',')}\r\n`;
}

function csvCell(cell: Cell): string {
  if (!cell) return '';
  if (typeof cell !== 'string') return /^-?\d+(\.\d+)?$/.test(cell.figure) ? cell.figure : csvCell(cell.figure);
  const text = cell.replace(FORMULA_START, "'");
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
