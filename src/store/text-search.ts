// Text that a user typed never counts as a pattern, and both databases match and order it alike.
import { type Kysely, type RawBuilder, type SqlBool, sql } from 'kysely';
import { isPostgres } from './dialect.ts';

/** One of the columns contains the text. Letter case is ignored, for ASCII only. */
export function containsText(columns: string[], text: string): RawBuilder<SqlBool> {
  const folded = text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  // SQLite would take a NUL for the end of the pattern.
  const pattern = `%${folded.replace(/[!%_]/g, '!$&').replaceAll('\0', '\ufffd')}%`;
  // The collation makes PostgreSQL fold as SQLite does, whatever its locale. SQLite's `lower` ignores it.
  const tests = columns.map((column) => sql`lower(${sql.ref(column)} collate "C") like ${pattern} escape '!'`);
  return sql`(${sql.join(tests, sql` or `)})`;
}

/** For `orderBy`: by code point, and not by the language that a PostgreSQL server was set up for. */
export function inByteOrder<Tables>(db: Kysely<Tables>, column: string): RawBuilder<string> {
  return isPostgres(db) ? sql`${sql.ref(column)} collate "C"` : sql.ref(column);
}

/** The JSON object in a text column has this key, and its value reads as this text. */
export function hasJsonValue<Tables>(
  db: Kysely<Tables>,
  column: string,
  key: string,
  text: string,
): RawBuilder<SqlBool> {
  if (isPostgres(db)) return sql`cast(${sql.ref(column)} as json) ->> cast(${key} as text) = ${text}`;
  return sql`exists (select 1 from json_each(${sql.ref(column)}) as field where field.key = ${key}
    and iif(field.type in ('true', 'false'), field.type, cast(field.value as text)) = ${text})`;
}
