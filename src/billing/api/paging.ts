import { type SelectQueryBuilder, sql } from 'kysely';
import { z } from 'zod';
import type { Page } from '../../payment/types/index.ts';
import type { RecordQuery, RecordTable } from '../catalogue/records.ts';
import type { Tables } from '../data/tables.ts';
import { LIMITS } from '../limits.ts';
import { invalid } from '../refusal.ts';
import { key, listOf, text, unlessBlank, wholeNumber } from './fields.ts';

const DEFAULT_PAGE_SIZE = Math.min(20, LIMITS.pageSize.value);
const MAX_PAGE = 1_000_000;
const INDEXED_AND_REQUIRED = ['seq', 'timestamp'];

const size = unlessBlank(
  wholeNumber(
    1,
    LIMITS.pageSize.value,
    `must be at most ${LIMITS.pageSize.value}. Read several pages, or raise ${LIMITS.pageSize.variable}`,
  ),
);

export const PAGING = z.object({
  page: unlessBlank(wholeNumber(1, MAX_PAGE)),
  pageSize: size,
  limit: size,
  order: listOf(text(64)),
  starting_after: unlessBlank(key),
  ending_before: unlessBlank(key),
});

type Paging = z.output<typeof PAGING>;
type Sorting = [column: string, direction: 'asc' | 'desc'];

export interface Listing<Row, Item> {
  /** The columns that `order` may name, beside `created_at`. */
  sortable?: string[];
  /** The number of matches, if it is known without counting them. */
  count?: number;
  present(rows: Row[]): Item[] | Promise<Item[]>;
}

/** Newest first, unless the caller orders otherwise. */
export async function readPage<Table extends RecordTable, Row, Item>(
  query: SelectQueryBuilder<Tables, Table, Row>,
  paging: Paging,
  { sortable = [], count, present }: Listing<Row, Item>,
): Promise<Page<Item>> {
  const matches = query as unknown as RecordQuery<Row>;
  const { page, pageSize, offset } = windowOf(paging);
  const sorting = sortingOf(paging.order ?? [], sortable);
  const ordered = await inOrder(matches, sorting, paging);
  const rows = await ordered.limit(pageSize).offset(offset).execute();
  if (paging.ending_before) rows.reverse();
  return { count: count ?? (await countOf(matches)), list: await present(rows as Row[]), paging: { page, pageSize } };
}

export function windowOf({ page = 1, pageSize, limit }: Paging): { page: number; pageSize: number; offset: number } {
  const rows = pageSize ?? limit ?? DEFAULT_PAGE_SIZE;
  return { page, pageSize: rows, offset: (page - 1) * rows };
}

/** Ends with `seq`, the order of age, so that no row is on two pages. */
function sortingOf(order: string[], sortable: string[]): Sorting[] {
  const fields = ['created_at', ...sortable];
  const sorting = order.map((written): Sorting => {
    const [, field = '', direction = 'asc'] = /^(\w+)(?::(asc|desc))?$/.exec(written.toLowerCase()) ?? [];
    if (fields.includes(field)) return [field === 'created_at' ? 'seq' : field, direction as Sorting[1]];
    throw invalid('order', `must be written as "created_at:DESC" or ":ASC", with one of: ${fields.join(', ')}.`);
  });
  const last = sorting.at(-1);
  return last?.[0] === 'seq' ? sorting : [...sorting, ['seq', last?.[1] ?? 'desc']];
}

async function inOrder<Row>(matches: RecordQuery<Row>, sorting: Sorting[], paging: Paging): Promise<RecordQuery<Row>> {
  const { starting_after: after, ending_before: before } = paging;
  const cursor = before ?? after;
  if (!cursor) return sorting.reduce(sortBy, matches);

  const field = before ? 'ending_before' : 'starting_after';
  if (before && after) throw invalid(field, 'cannot be given with starting_after.');
  if (sorting.length > 1) throw invalid(field, 'works only in the order of created_at. Use page instead.');
  const mark = await matches.clearSelect().select('seq').where('id', '=', cursor).executeTakeFirst();
  if (!mark) throw invalid(field, 'is not the id of an item in this list.');
  const ascends = (sorting[0]?.[1] === 'asc') === !before;
  return matches
    .clearOrderBy()
    .where('seq', ascends ? '>' : '<', mark.seq)
    .orderBy('seq', ascends ? 'asc' : 'desc');
}

/** A missing value is the smallest, which PostgreSQL must be told. Its indexes serve only its own order. */
function sortBy<Row>(query: RecordQuery<Row>, [column, direction]: Sorting): RecordQuery<Row> {
  if (INDEXED_AND_REQUIRED.includes(column)) return query.orderBy(sql.ref(column), direction);
  return query.orderBy(sql.ref(column), (by) => (direction === 'asc' ? by.asc().nullsFirst() : by.desc().nullsLast()));
}

async function countOf(matches: RecordQuery<unknown>): Promise<number> {
  const counting = matches
    .clearSelect()
    .clearOrderBy()
    .select(({ fn }) => fn.countAll().as('count'));
  return Number((await counting.executeTakeFirstOrThrow()).count);
}
