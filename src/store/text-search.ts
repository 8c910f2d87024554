// Conditions on text that a user typed, which never counts as a pattern.
import { type Kysely, type RawBuilder, type SqlBool, sql } from 'kysely';
import { isPostgres } from './dialect.ts';

/** One of the columns contains the text. Letter case is ignored, in SQLite for ASCII only. */
export function containsText(columns: string[], text: string): RawBuilder<SqlBool> {
  const pattern = `%${text.replace(/[!%_]/g, '!$&')}%`;
  const tests = columns.map((column) => sql`lower(${sql.ref(column)}) like lower(${pattern}) escape '!'`);
  return sql`(${sql.join(tests, sql` or `)})`;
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
