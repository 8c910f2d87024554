import { DEFAULT_DECIMAL } from '../amounts.ts';
import type { BillingDb, CurrencyRow, Mode } from '../data/tables.ts';
import { findRecord, newRecord, notFound, type Origin } from './records.ts';

export type NewCurrency = Pick<CurrencyRow, 'name' | 'symbol'> &
  Partial<Pick<CurrencyRow, 'decimal' | 'type' | 'description' | 'logo' | 'metadata'>>;

export async function createCurrency(db: BillingDb, origin: Origin, input: NewCurrency): Promise<CurrencyRow> {
  const { decimal = DEFAULT_DECIMAL, type = 'credit' } = input;
  const row = { ...input, ...newRecord('currency', origin), decimal, type, active: 1 as const };
  await db
    .insertInto('currencies')
    .values(row)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return getCurrency(db, origin.livemode, row.id);
}

export async function getCurrency(
  db: BillingDb,
  livemode: Mode,
  id: string,
  field = 'currency_id',
): Promise<CurrencyRow> {
  const currency = await findRecord(db, 'currencies', livemode, id);
  if (!currency) throw notFound('currency', field, id);
  return currency;
}
