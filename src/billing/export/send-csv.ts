import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { BOM, type Cell, csvLine } from './csv.ts';

/** By title. */
export type Columns<Row> = Record<string, (row: Row) => Cell>;

export interface CsvExport<Row> {
  fileName: string;
  columns: Columns<Row>;
  /** None of them is empty. */
  pages: AsyncIterator<Row[], void>;
}

/** Says `yes` in the last row only. A proxy that speaks HTTP/1.0 hides a broken connection, and this does not. */
const END_COLUMN = 'last_row';

/**
 * Reads a page only when the client has taken those before. A failure before the first row leaves the reply
 * untouched; a later one breaks the connection, so that a browser shows the download as failed.
 */
export async function sendCsv<Row>(res: ServerResponse, source: CsvExport<Row>): Promise<void> {
  const first = await nextOf(source.pages);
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

async function* textOf<Row>({ columns, pages }: CsvExport<Row>, first: Row[] | undefined): AsyncGenerator<string> {
  const cells = Object.values(columns);
  yield BOM + csvLine([...Object.keys(columns), END_COLUMN]);
  for (let page = first; page; ) {
    const next = await nextOf(pages);
    const lastIndex = next ? -1 : page.length - 1;
    yield page
      .map((row, index) => csvLine([...cells.map((cell) => cell(row)), index === lastIndex ? 'yes' : '']))
      .join('');
    page = next;
  }
}

async function nextOf<Row>(pages: CsvExport<Row>['pages']): Promise<Row[] | undefined> {
  const next = await pages.next();
  return next.done ? undefined : next.value;
}
