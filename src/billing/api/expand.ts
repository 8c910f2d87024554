// Adds the objects that a page of rows refers to, with one query for each kind.
import type {
  Balance,
  CreditGrantExpanded,
  CreditTransactionExpanded,
  Customer,
  MeterEventExpanded,
  MeterExpanded,
} from '../../payment/types/index.ts';
import { lookUp } from '../catalogue/records.ts';
import type { BillingDb, CustomerRow, EntryRow, EventRow, GrantRow, MeterRow } from '../data/tables.ts';
import { readBalances } from '../ledger/balances.ts';
import { presentCurrency, presentCustomer, presentMeter, presentSubscription } from '../present/catalogue.ts';
import { presentEvent } from '../present/event.ts';
import { presentExpandedGrant, presentGrant } from '../present/grant.ts';
import { presentTransaction } from '../present/transaction.ts';

export async function expandMeters(db: BillingDb, rows: MeterRow[]): Promise<MeterExpanded[]> {
  const currency = await lookUp(db, 'currencies', column(rows, 'currency_id'));
  return rows.map((row) => ({ ...presentMeter(row), paymentCurrency: presentCurrency(currency(row.currency_id)) }));
}

export async function expandCustomers(
  db: BillingDb,
  rows: CustomerRow[],
): Promise<(Customer & { balances: Balance[] })[]> {
  const balances = await readBalances(db, { customerIds: column(rows, 'id') });
  const currency = await lookUp(db, 'currencies', column(balances, 'currency_id'));
  return rows.map((row) => ({
    ...presentCustomer(row),
    balances: balances
      .filter(({ customer_id }) => customer_id === row.id)
      .sort((a, b) => currency(a.currency_id).seq - currency(b.currency_id).seq)
      .map(({ currency_id, remaining, pending }) => ({
        paymentCurrency: presentCurrency(currency(currency_id)),
        remaining: String(remaining),
        pending: String(pending),
      })),
  }));
}

export async function expandGrants(db: BillingDb, rows: GrantRow[]): Promise<CreditGrantExpanded[]> {
  const customer = await lookUp(db, 'customers', column(rows, 'customer_id'));
  const currency = await lookUp(db, 'currencies', column(rows, 'currency_id'));
  return rows.map((row) => presentExpandedGrant(row, customer(row.customer_id), currency(row.currency_id)));
}

export async function expandEvents(db: BillingDb, rows: EventRow[]): Promise<MeterEventExpanded[]> {
  const { meter, currency, sharedFields } = await relativesOf(db, rows);
  return rows.map((row) => ({
    ...presentEvent(row, meter(row.meter_id), currency(row.currency_id)),
    ...sharedFields(row),
    meter: presentMeter(meter(row.meter_id)),
  }));
}

export async function expandTransactions(db: BillingDb, rows: EntryRow[]): Promise<CreditTransactionExpanded[]> {
  const { meter, sharedFields } = await relativesOf(db, rows);
  const grant = await lookUp(db, 'credit_grants', column(rows, 'grant_id'));
  return rows.map((row) => ({
    ...presentTransaction(row, row.meter_id ? meter(row.meter_id) : undefined),
    ...sharedFields(row),
    meter: row.meter_id ? presentMeter(meter(row.meter_id)) : null,
    creditGrant: presentGrant(grant(row.grant_id)),
  }));
}

async function relativesOf(db: BillingDb, rows: (EventRow | EntryRow)[]) {
  const customer = await lookUp(db, 'customers', column(rows, 'customer_id'));
  const currency = await lookUp(db, 'currencies', column(rows, 'currency_id'));
  const meter = await lookUp(db, 'meters', column(rows, 'meter_id'));
  const subscription = await lookUp(db, 'subscriptions', column(rows, 'subscription_id'));
  const sharedFields = (row: EventRow | EntryRow) => ({
    customer: presentCustomer(customer(row.customer_id)),
    paymentCurrency: presentCurrency(currency(row.currency_id)),
    subscription: row.subscription_id ? presentSubscription(subscription(row.subscription_id)) : null,
  });
  return { meter, currency, sharedFields };
}

function column<Row, Name extends keyof Row>(rows: Row[], name: Name): Row[Name][] {
  return rows.map((row) => row[name]);
}
