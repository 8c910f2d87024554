// The conditions of the partial indexes. A query uses such an index only if it repeats the condition, with no parameter.
import { type SqlBool, sql } from 'kysely';

export const GRANT_IS_OPEN = sql<SqlBool>`status in ('pending', 'granted')`;
export const EVENT_IS_QUEUED = sql<SqlBool>`status in ('pending', 'requires_capture')`;
export const EVENT_IS_OWED = sql<SqlBool>`status = 'requires_action'`;
export const EVENT_HAS_FAILED = sql<SqlBool>`status = 'failed'`;

/** Always true, but lets a query use an index that begins with the mode. */
export const IN_ANY_MODE = sql<SqlBool>`livemode in (0, 1)`;
