import { isDid } from '../../identity/did.ts';
import { isAmong } from '../../store/dialect.ts';
import { IN_ANY_MODE } from '../data/conditions.ts';
import type { BillingDb, CurrencyRow, EventRow, MeterRow, Mode, SubscriptionRow } from '../data/tables.ts';
import { bareReference, isCustomerId, lockCustomers, lockNewCustomers } from './customers.ts';
import type { UsageInput } from './types.ts';

/** What a group of usage names. All but the last two are keyed by `inMode`. */
export interface Lookups {
  meters: Map<string, MeterRow>;
  /** By id and by DID. */
  customerIds: Map<string, string>;
  events: Map<string, EventRow>;
  currencies: Map<string, CurrencyRow>;
  subscriptions: Map<string, SubscriptionRow>;
}

export function inMode(livemode: Mode, name: string): string {
  return livemode + name;
}

/** Locks the customers, and then reads the rest. */
export async function lookUp(trx: BillingDb, inputs: UsageInput[]): Promise<Lookups> {
  const distinct = (pick: (input: UsageInput) => string | null | undefined) =>
    [...new Set(inputs.map(pick))].filter((value) => typeof value === 'string');
  const among = (column: string, values: string[]) => isAmong(trx, column, values);

  const customerIds = await lockNamedCustomers(trx, inputs);
  const eventNames = distinct((input) => input.event_name);
  const meters = await trx
    .selectFrom('meters')
    .selectAll()
    .where(IN_ANY_MODE)
    .where(among('event_name', eventNames))
    .execute();
  const currencyIds = meters.map((meter) => meter.currency_id);
  const currencies = await trx.selectFrom('currencies').selectAll().where(among('id', currencyIds)).execute();
  const identifiers = distinct((input) => input.identifier);
  const events = await trx.selectFrom('meter_events').selectAll().where(among('identifier', identifiers)).execute();
  const subscriptionIds = distinct((input) => input.subscription_id);
  const subscriptions = subscriptionIds.length
    ? await trx.selectFrom('subscriptions').selectAll().where(among('id', subscriptionIds)).execute()
    : [];

  return {
    customerIds,
    meters: new Map(meters.map((meter) => [inMode(meter.livemode, meter.event_name), meter])),
    events: new Map(events.map((event) => [inMode(event.livemode, event.identifier), event])),
    currencies: new Map(currencies.map((currency) => [currency.id, currency])),
    subscriptions: new Map(subscriptions.map((subscription) => [subscription.id, subscription])),
  };
}

async function lockNamedCustomers(trx: BillingDb, inputs: UsageInput[]): Promise<Map<string, string>> {
  const named = inputs.map(({ livemode, customer_id }) => ({ livemode, reference: bareReference(customer_id) }));
  const references = [...new Set(named.map(({ reference }) => reference))];
  const dids = references.filter((reference) => !isCustomerId(reference));
  let ids = await idsByDid(trx, dids);
  if (named.some(({ livemode, reference }) => !ids.has(inMode(livemode, reference)) && isDid(reference))) {
    await lockNewCustomers(trx);
    ids = await idsByDid(trx, dids);
  }
  const locked = await lockCustomers(trx, [...references.filter(isCustomerId), ...ids.values()]);
  for (const { id, livemode } of locked) ids.set(inMode(livemode, id), id);
  return ids;
}

async function idsByDid(trx: BillingDb, dids: string[]): Promise<Map<string, string>> {
  if (dids.length === 0) return new Map();
  const customers = await trx
    .selectFrom('customers')
    .select(['id', 'livemode', 'did'])
    .where(IN_ANY_MODE)
    .where(isAmong(trx, 'did', dids))
    .execute();
  return new Map(customers.map(({ id, livemode, did }) => [inMode(livemode, did), id]));
}
