// Billing's routes, under the published client's names.
import { lacking } from './lacking.ts';
import { byId, creating, type ModeQuery, querying } from './methods.ts';
import { type RequestOptions, send } from './send.ts';
import type * as T from './types/index.ts';

export const meters = {
  create: creating<T.MeterInput, T.MeterExpanded>('/meters'),
  /** By id or by event name. */
  retrieve: byId<T.MeterExpanded>('GET', '/meters/{id}'),
  update: byId<T.MeterExpanded, T.MeterUpdate>('PUT', '/meters/{id}'),
  list: querying<T.MeterQuery, T.Page<T.MeterExpanded>>('/meters'),
  activate: byId<T.MeterExpanded>('PUT', '/meters/{id}/activate'),
  deactivate: byId<T.MeterExpanded>('PUT', '/meters/{id}/deactivate'),
};

export const meterEvents = {
  /** Resolves once the event is on disk. It is paid for afterwards. A repeated `identifier` gets a 409. */
  create: creating<T.MeterEventInput, T.MeterEventCreated>('/meter-events'),
  /** Stores up to 1,000 events. One that is refused does not hold back the others. */
  createBatch(
    events: T.MeterEventInput[] | T.MeterEventBatchInput,
    query?: ModeQuery,
    options?: RequestOptions,
  ): Promise<T.MeterEventBatch> {
    const body = Array.isArray(events) ? { events } : events;
    return send({ method: 'POST', path: '/meter-events/batch', query, body, wait: options?.wait });
  },
  retrieve: byId<T.MeterEventExpanded>('GET', '/meter-events/{id}'),
  list: querying<T.MeterEventQuery, T.Page<T.MeterEventExpanded>>('/meter-events'),
  stats: querying<T.MeterEventStatsQuery, T.MeterEventStats>('/meter-events/stats'),
  pendingAmount: querying<T.PendingAmountQuery, T.PendingAmounts>('/meter-events/pending-amount'),
  /** Queues a `failed` event for settlement again. */
  retry: byId<T.MeterEvent>('POST', '/meter-events/{id}/retry'),
  retryFailed: (query?: ModeQuery, options?: RequestOptions): Promise<T.MeterEventsRetried> =>
    send({ method: 'POST', path: '/meter-events/retry', query, wait: options?.wait }),
};

export const credits = {
  /**
   * Stores an event and pays for it in one step. If credit is short, it gets a 402 and nothing is stored.
   * The same usage under the same `identifier` succeeds again at no cost, so never let a user choose that.
   */
  consume: creating<T.MeterEventInput, T.Consumption>('/credits/consume'),
};

export const creditGrants = {
  create: creating<T.CreditGrantInput, T.CreditGrantExpanded>('/credit-grants'),
  retrieve: byId<T.CreditGrantExpanded>('GET', '/credit-grants/{id}'),
  update: byId<{ success: boolean }, T.CreditGrantUpdate>('PUT', '/credit-grants/{id}'),
  list: querying<T.CreditGrantQuery, T.Page<T.CreditGrantExpanded>>('/credit-grants'),
  summary: querying<T.CreditSummaryQuery, T.CreditSummary>('/credit-grants/summary'),
  verifyAvailability: querying<T.AvailabilityQuery, T.Availability>('/credit-grants/verify-availability'),
  holders: querying<T.CreditHoldersQuery, T.CreditHolders>('/credit-grants/holders'),
  stats: querying<T.CreditGrantStatsQuery, T.CreditGrantStats>('/credit-grants/stats'),
};

export const creditTransactions = {
  retrieve: byId<T.CreditTransactionExpanded>('GET', '/credit-transactions/{id}'),
  list: querying<T.CreditTransactionQuery, T.Page<T.CreditTransactionExpanded>>('/credit-transactions'),
  summary: querying<T.CreditTransactionFilters, T.CreditTransactionSummary>('/credit-transactions/summary'),
};

export const customers = {
  /** By id or by DID. */
  retrieve: byId<T.Customer, T.CustomerRetrieveOptions>('GET', '/customers/{id}'),
  update: byId<T.Customer, T.CustomerUpdate>('PUT', '/customers/{id}'),
  list: querying<T.CustomerQuery, T.Page<T.Customer>>('/customers'),
  search: querying<T.CustomerSearch, T.Page<T.Customer>>('/customers/search'),
  ...lacking('customers', 'overdueInvoices'),
};

export const paymentCurrencies = {
  create: creating<T.PaymentCurrencyInput, T.PaymentCurrency>('/payment-currencies'),
  retrieve: byId<T.PaymentCurrency>('GET', '/payment-currencies/{id}'),
  update: byId<T.PaymentCurrency, T.PaymentCurrencyUpdate>('PUT', '/payment-currencies/{id}'),
  list: querying<object, T.PaymentCurrency[]>('/payment-currencies'),
  ...lacking('paymentCurrencies', 'getRechargeConfig', 'updateRechargeConfig', 'checkRecurringSupport'),
};

function createSubscription(
  body: T.SubscriptionInput,
  query?: ModeQuery,
  options?: RequestOptions,
): Promise<T.Subscription>;
/** The published client takes the body second. */
function createSubscription(
  query: ModeQuery | undefined,
  body: T.SubscriptionInput,
  options?: RequestOptions,
): Promise<T.Subscription>;
function createSubscription(first?: object, second?: object, options?: RequestOptions): Promise<T.Subscription> {
  const [query, body] = second && 'customer_id' in second ? [first, second] : [second, first];
  return send({ method: 'POST', path: '/subscriptions', query, body, wait: options?.wait });
}

export const subscriptions = {
  create: createSubscription,
  retrieve: byId<T.Subscription>('GET', '/subscriptions/{id}'),
  list: querying<T.SubscriptionQuery, T.Page<T.Subscription>>('/subscriptions'),
  pause: byId<T.Subscription>('PUT', '/subscriptions/{id}/pause'),
  resume: byId<T.Subscription>('PUT', '/subscriptions/{id}/resume'),
  cancel: byId<T.Subscription, T.SubscriptionCancel>('PUT', '/subscriptions/{id}/cancel'),
  ...lacking('subscriptions', 'update', 'search', 'recover', 'del', 'overdueInvoices', 'returnStake'),
};
