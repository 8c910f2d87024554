import { z } from 'zod';
import type { PaymentCurrency } from '../../../payment/types/index.ts';
import { MAX_DECIMAL } from '../../amounts.ts';
import { createCurrency, getCurrency } from '../../catalogue/currencies.ts';
import { updateRecord } from '../../catalogue/records.ts';
import { presentCurrency } from '../../present/catalogue.ts';
import { invalid } from '../../refusal.ts';
import { description, jsonObject, label, requestKeyOf, text, wholeNumber } from '../fields.ts';
import { readInput } from '../input.ts';
import type { BillingRequest } from '../route.ts';
import { idOf } from '../scope.ts';

const EDITABLE = z.object({
  name: label(64),
  symbol: label(32),
  decimal: wholeNumber(0, MAX_DECIMAL).optional(),
  description,
  logo: text(2000).nullish(),
  metadata: jsonObject,
});
const NEW_CURRENCY = EDITABLE.extend({ type: z.enum(['standard', 'credit']).optional() });
const CHANGES = EDITABLE.partial();

export async function create({ billing, livemode, body, req }: BillingRequest): Promise<PaymentCurrency> {
  const origin = { livemode, requestKey: requestKeyOf(req) };
  return presentCurrency(await createCurrency(billing.db, origin, readInput(NEW_CURRENCY, body)));
}

export async function retrieve(request: BillingRequest): Promise<PaymentCurrency> {
  return presentCurrency(await getCurrency(request.billing.db, request.livemode, idOf(request), 'id'));
}

export async function update(request: BillingRequest): Promise<PaymentCurrency> {
  const { db } = request.billing;
  const { decimal, ...changes } = readInput(CHANGES, request.body);
  const currency = await getCurrency(db, request.livemode, idOf(request), 'id');
  if (decimal !== undefined && decimal !== currency.decimal) {
    throw invalid('decimal', 'cannot change, since stored amounts depend on it. Create another currency.');
  }
  return presentCurrency(await updateRecord(db, 'currencies', currency.id, changes));
}

/** The published client expects a bare list, without pages. */
export async function list({ billing: { db }, livemode }: BillingRequest): Promise<PaymentCurrency[]> {
  const rows = await db.selectFrom('currencies').selectAll().where('livemode', '=', livemode).orderBy('seq').execute();
  return rows.map(presentCurrency);
}
