import type { BillingDb, CurrencyRow, MeterRow, Mode } from '../data/tables.ts';
import { invalid, Refusal } from '../refusal.ts';
import { createCurrency, getCurrency } from './currencies.ts';
import { findRecord, newRecord, notFound, type Origin } from './records.ts';

export interface NewMeter
  extends Pick<MeterRow, 'name' | 'event_name' | 'unit' | 'aggregation_method' | 'component_did' | 'created_via'>,
    Partial<Pick<MeterRow, 'description' | 'metadata'>> {
  /** Without it, the meter gets a credit currency of its own, with `decimal` places. */
  currency_id?: string | null;
  decimal?: number;
}

export function createMeter(db: BillingDb, origin: Origin, input: NewMeter): Promise<MeterRow> {
  return db.transaction().execute(async (trx) => {
    const { decimal: _, ...fields } = input;
    const currency = await currencyFor(trx, origin, input);
    const row = { ...fields, ...newRecord('meter', origin), currency_id: currency.id, status: 'active' as const };
    await trx
      .insertInto('meters')
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
      .execute();

    const stored = await findMeterNamed(trx, origin.livemode, row.event_name);
    if (stored?.id === row.id) return stored;
    if (!stored)
      throw new Refusal(409, 'idempotency_conflict', 'Idempotency-Key was used for another meter.', 'Idempotency-Key');
    const message = `event_name ${JSON.stringify(row.event_name)} belongs to the meter ${stored.id}. Use that meter, or another name.`;
    throw new Refusal(409, 'duplicate_meter', message, 'event_name');
  });
}

/** @param reference An id or an event name. */
export async function findMeter(db: BillingDb, livemode: Mode, reference: string): Promise<MeterRow | undefined> {
  return (await findRecord(db, 'meters', livemode, reference)) ?? findMeterNamed(db, livemode, reference);
}

export async function getMeter(db: BillingDb, livemode: Mode, reference: string, field: string): Promise<MeterRow> {
  const meter = await findMeter(db, livemode, reference);
  if (!meter) throw notFound('meter', field, reference);
  return meter;
}

export function findMeterNamed(db: BillingDb, livemode: Mode, eventName: string): Promise<MeterRow | undefined> {
  return db
    .selectFrom('meters')
    .selectAll()
    .where('livemode', '=', livemode)
    .where('event_name', '=', eventName)
    .executeTakeFirst();
}

async function currencyFor(trx: BillingDb, origin: Origin, input: NewMeter): Promise<CurrencyRow> {
  const { currency_id, decimal, name, unit } = input;
  if (!currency_id) return createCurrency(trx, origin, { name, symbol: unit, decimal });
  const currency = await getCurrency(trx, origin.livemode, currency_id);
  if (decimal === undefined || decimal === currency.decimal) return currency;
  throw invalid('decimal', `differs from that of the currency, which is ${currency.decimal}. Leave it out.`);
}
