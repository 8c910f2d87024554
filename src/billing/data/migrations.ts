import { type CreateTableBuilder, type Kysely, type SqlBool, sql } from 'kysely';
import {
  createKeyedTable,
  createSequencedTable,
  exactInteger,
  forbidChanges,
  isPostgres,
} from '../../store/dialect.ts';
import type { Migration } from '../../store/migrate.ts';
import { createOutboxTable } from '../../store/outbox.ts';

export const OUTBOX_TABLE = 'billing_outbox';

type Kind = 'text' | 'integer' | 'bigint' | 'amount';
/** A question mark allows null. */
type Columns = Record<string, Kind | `${Kind}?`>;

const STORED: Columns = { id: 'text', livemode: 'integer', created_at: 'bigint' };
const EDITABLE: Columns = { ...STORED, updated_at: 'bigint', metadata: 'text?' };

export const MIGRATIONS: readonly Migration[] = [
  async (db) => {
    await createCatalogue(db);
    await createLedger(db);
    await createRunningTotals(db);
    await createOutboxTable(db, OUTBOX_TABLE);
  },
];

async function createCatalogue(db: Kysely<unknown>): Promise<void> {
  await createRecords(db, 'currencies', {
    ...EDITABLE,
    name: 'text',
    symbol: 'text',
    decimal: 'integer',
    type: 'text',
    active: 'integer',
    description: 'text?',
    logo: 'text?',
  });

  await createRecords(db, 'meters', {
    ...EDITABLE,
    name: 'text',
    event_name: 'text',
    aggregation_method: 'text',
    unit: 'text',
    status: 'text',
    currency_id: 'text',
    description: 'text?',
    component_did: 'text?',
    created_via: 'text',
  });
  await index(db, 'meters', 'event_name', ['livemode', 'event_name']).unique().execute();

  await createRecords(db, 'customers', {
    ...EDITABLE,
    did: 'text',
    name: 'text?',
    email: 'text?',
    phone: 'text?',
    description: 'text?',
    address: 'text?',
    due_at: 'bigint?',
  });
  await index(db, 'customers', 'did', ['livemode', 'did']).unique().execute();
  await index(db, 'customers', 'due', ['due_at']).where(sql<SqlBool>`due_at is not null`).execute();

  await createRecords(db, 'subscriptions', {
    ...EDITABLE,
    customer_id: 'text',
    currency_id: 'text?',
    status: 'text',
    description: 'text?',
    items: 'text?',
    current_period_start: 'bigint',
    current_period_end: 'bigint?',
    cancel_at_period_end: 'integer',
    cancel_at: 'bigint?',
    canceled_at: 'bigint?',
  });
  await index(db, 'subscriptions', 'customer', ['customer_id', 'seq']).execute();
}

async function createLedger(db: Kysely<unknown>): Promise<void> {
  await createRecords(db, 'credit_grants', {
    ...EDITABLE,
    customer_id: 'text',
    currency_id: 'text',
    subscription_id: 'text?',
    idempotency_key: 'text?',
    name: 'text?',
    category: 'text',
    priority: 'integer',
    status: 'text',
    amount: 'amount',
    remaining_amount: 'amount',
    consumed_amount: 'amount',
    expired_amount: 'amount',
    effective_at: 'bigint?',
    expires_at: 'bigint?',
    voided_at: 'bigint?',
    applicability_config: 'text?',
    created_by: 'text?',
  });
  await index(db, 'credit_grants', 'key', ['livemode', 'idempotency_key']).unique().execute();
  await index(db, 'credit_grants', 'customer', ['customer_id', 'seq']).execute();
  await index(db, 'credit_grants', 'open', ['customer_id', 'seq'])
    .where(sql<SqlBool>`status in ('pending', 'granted')`)
    .execute();

  await createRecords(db, 'meter_events', {
    ...EDITABLE,
    identifier: 'text',
    request_key: 'text?',
    meter_id: 'text',
    customer_id: 'text',
    currency_id: 'text',
    subscription_id: 'text?',
    timestamp: 'bigint',
    value: 'amount',
    credit_consumed: 'amount',
    credit_pending: 'amount',
    status: 'text',
    prepaid: 'integer',
    attempt_count: 'integer',
    next_attempt: 'bigint?',
    last_error: 'text?',
    processed_at: 'bigint?',
    source_data: 'text?',
    created_via: 'text',
    created_by: 'text?',
  });
  await index(db, 'meter_events', 'identifier', ['identifier', 'livemode']).unique().execute();
  await index(db, 'meter_events', 'customer', ['customer_id', 'seq']).execute();
  await index(db, 'meter_events', 'time', ['timestamp']).execute();
  await index(db, 'meter_events', 'queued', ['customer_id', 'seq'])
    .where(sql<SqlBool>`status in ('pending', 'requires_capture')`)
    .execute();
  await index(db, 'meter_events', 'owed', ['customer_id', 'seq'])
    .where(sql<SqlBool>`status = 'requires_action'`)
    .execute();
  await index(db, 'meter_events', 'failed', ['seq']).where(sql<SqlBool>`status = 'failed'`).execute();

  await createRecords(db, 'ledger_entries', {
    ...STORED,
    type: 'text',
    customer_id: 'text',
    currency_id: 'text',
    grant_id: 'text',
    amount: 'amount',
    remaining_balance: 'amount',
    event_id: 'text?',
    meter_id: 'text?',
    subscription_id: 'text?',
  });
  await index(db, 'ledger_entries', 'customer', ['customer_id', 'seq']).execute();
  await index(db, 'ledger_entries', 'event', ['event_id']).execute();
  await forbidChanges(db, 'ledger_entries');
}

async function createRunningTotals(db: Kysely<unknown>): Promise<void> {
  await addColumns(db, createKeyedTable(db, 'usage_totals', ['customer_id', 'meter_id', 'subscription_id']), {
    customer_id: 'text',
    meter_id: 'text',
    subscription_id: 'text',
    livemode: 'integer',
    currency_id: 'text',
    event_count: 'bigint',
    debit_count: 'bigint',
    reported: 'amount',
    pending: 'amount',
    owed: 'amount',
  });
  // Time comes before the customer, so that the rows which one commit changes lie together.
  await addColumns(db, createKeyedTable(db, 'usage_rollups', ['meter_id', 'span', 'start', 'customer_id']), {
    meter_id: 'text',
    span: 'integer',
    start: 'bigint',
    customer_id: 'text',
    event_count: 'bigint',
    total_value: 'amount',
  });
  await addColumns(db, createKeyedTable(db, 'credit_alerts', ['customer_id', 'currency_id']), {
    customer_id: 'text',
    currency_id: 'text',
    low_mark: 'amount?',
    shortfall_announced: 'integer',
  });
}

async function createRecords(db: Kysely<unknown>, table: string, columns: Columns): Promise<void> {
  await addColumns(db, createSequencedTable(db, table), columns);
  await index(db, table, 'id', ['id']).unique().execute();
}

async function addColumns(db: Kysely<unknown>, table: CreateTableBuilder<string, string>, columns: Columns) {
  let builder = table;
  for (const [name, declared] of Object.entries(columns)) {
    const kind = declared.replace('?', '') as Kind;
    builder = builder.addColumn(name, typeOf(db, kind), (column) => (kind === declared ? column.notNull() : column));
  }
  await builder.execute();
}

function typeOf(db: Kysely<unknown>, kind: Kind) {
  if (kind === 'amount') return exactInteger(db);
  // By code point, as in SQLite. A language's rules would also make every index slower.
  return kind === 'text' && isPostgres(db) ? sql`text collate "C"` : kind;
}

function index(db: Kysely<unknown>, table: string, name: string, columns: string[]) {
  return db.schema.createIndex(`${table}_by_${name}`).on(table).columns(columns);
}
