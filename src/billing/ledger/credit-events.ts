import { BILLING_DID } from '../../protocol/billing.ts';
import { createEvent } from '../../protocol/event.ts';
import { isAmong } from '../../store/dialect.ts';
import type { Amount, CurrencyRow, CustomerRow, GrantRow } from '../data/tables.ts';
import { presentCurrency, presentCustomer } from '../present/catalogue.ts';
import { presentExpandedGrant } from '../present/grant.ts';
import type { Session } from './books.ts';

type Purse = Pick<GrantRow, 'customer_id' | 'currency_id'>;

export type Notice =
  | { type: 'granted' | 'depleted'; grant: GrantRow }
  | (Purse & { type: 'low_balance'; remaining_amount: Amount; threshold: Amount })
  | (Purse & { type: 'insufficient'; meter_id: string; subscription_id: string | null; missing_amount: Amount });

/** Puts an event for each notice into the outbox, so it is published if, and only if, its cause is committed. */
export async function announce({ trx, emit, now }: Session, notices: Notice[]): Promise<void> {
  if (notices.length === 0) return;
  const named = (field: keyof Purse) => isAmong(trx, 'id', [...new Set(notices.map((each) => purseOf(each)[field]))]);
  const customers = byId(await trx.selectFrom('customers').selectAll().where(named('customer_id')).execute());
  const currencies = byId(await trx.selectFrom('currencies').selectAll().where(named('currency_id')).execute());

  const publish = (type: string, object_type: string, object_id: string, object: object) =>
    emit(
      createEvent(type, BILLING_DID, { time: new Date(now).toISOString(), object_type, object_id, data: { object } }),
    );
  for (const notice of notices) {
    const customer = customers.get(purseOf(notice).customer_id) as CustomerRow;
    const currency = currencies.get(purseOf(notice).currency_id) as CurrencyRow;
    if ('grant' in notice) {
      const grant = presentExpandedGrant({ ...notice.grant, updated_at: now }, customer, currency);
      publish(`customer.credit_grant.${notice.type}`, 'credit_grant', grant.id, grant);
    } else {
      const { type, ...facts } = notice;
      publish(`customer.credit.${type}`, 'customer', customer.id, {
        ...facts,
        livemode: customer.livemode === 1,
        customer: presentCustomer(customer),
        paymentCurrency: presentCurrency(currency),
      });
    }
  }
}

function purseOf(notice: Notice): Purse {
  return 'grant' in notice ? notice.grant : notice;
}

function byId<Row extends { id: string }>(rows: Row[]): Map<string, Row> {
  return new Map(rows.map((row) => [row.id, row]));
}
