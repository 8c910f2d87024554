import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BOM, type Cell, csvLine } from './csv.ts';

export interface CsvExport<Row> {
  fileName: string;
  /** By title. */
  columns: Record<string, (row: Row) => Cell>;
  /** The rows that follow `last`, or the first ones. None at the end. */
  readAfter(last: Row | undefined): Promise<Row[]>;
}

/** Says `yes` in the last row only. A proxy that speaks HTTP/1.0 hides a broken connection, and this does not. */
const END_COLUMN = 'last_row';

/**
 * Reads a page only when the client has taken those before. A failure before the first row leaves the reply
 * untouched; a later one breaks the connection, so that a browser shows the download as failed.
 */
export async function sendCsv<Row>(res: ServerResponse, source: CsvExport<Row>): Promise<void> {
  const first = await source.readAfter(undefined);
  res.writeHead(200, {
    'content-type': 'text/csv; charset=utf-8; header=present',
    'content-disposition': `attachment; filename="${source.fileName}"`,
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  });
  try {
    await pipeline(textOf(source, first), res);
  } catch (error) {
    // A cancelled download is nobody's fault.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}

async function* textOf<Row>({ columns, readAfter }: CsvExport<Row>, first: Row[]): AsyncGenerator<string> {
  const cells = Object.values(columns);
  yield BOM + csvLine([...Object.keys(columns), END_COLUMN]);
  for (let page = first; page.length > 0; ) {
    // SQLite answers at once, so a fast client would otherwise keep all other requests waiting.
    await nextTurn();
    const next = await readAfter(page.at(-1));
    const lastIndex = next.length === 0 ? page.length - 1 : -1;
    yield page
      .map((row, index) => csvLine([...cells.map((cell) => cell(row)), index === lastIndex ? 'yes' : '']))
      .join('');
    page = next;
  }
}
