import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { Mode } from '../data/tables.ts';

/** Each column has its value. One that is undefined does not count. */
export function matching(values: Record<string, string | number | undefined>): RawBuilder<SqlBool> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  if (given.length === 0) return sql`true`;
  return sql`(${sql.join(
    given.map(([column, value]) => sql`${sql.ref(column)} = ${value}`),
    sql` and `,
  )})`;
}

/** A customer belongs to one mode. Without that column, the customer's index alone can count their rows. */
export function ownedBy(livemode: Mode, customerId: string | undefined): RawBuilder<SqlBool> {
  return matching(customerId === undefined ? { livemode } : { customer_id: customerId });
}
