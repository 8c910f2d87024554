// Every route of the billing component, and who may use it.
import * as csv from '../export/exports.ts';
import { CUSTOMER_PAGE_ROUTE } from '../pages/customer-page.ts';
import { refuseAsLacking } from './lacking.ts';
import type { Route } from './route.ts';
import * as grants from './routes/credit-grants.ts';
import * as credit from './routes/credit-totals.ts';
import * as transactions from './routes/credit-transactions.ts';
import * as currencies from './routes/currencies.ts';
import * as customers from './routes/customers.ts';
import * as events from './routes/meter-events.ts';
import * as meters from './routes/meters.ts';
import * as subscriptions from './routes/subscriptions.ts';
import * as usage from './routes/usage.ts';

export const ROUTES: readonly Route[] = [
  CUSTOMER_PAGE_ROUTE,

  { method: 'GET', path: '/api/me', access: 'customer', handle: customers.me },
  { method: 'GET', path: '/api/customers', access: 'staff', handle: customers.list },
  { method: 'GET', path: '/api/customers/search', access: 'staff', handle: customers.list },
  { method: 'GET', path: '/api/customers/:id', access: 'staff', handle: customers.retrieve },
  { method: 'PUT', path: '/api/customers/:id', access: 'staff', handle: customers.update },

  { method: 'POST', path: '/api/payment-currencies', access: 'staff', handle: currencies.create },
  { method: 'GET', path: '/api/payment-currencies', access: 'staff', handle: currencies.list },
  { method: 'GET', path: '/api/payment-currencies/:id', access: 'staff', handle: currencies.retrieve },
  { method: 'PUT', path: '/api/payment-currencies/:id', access: 'staff', handle: currencies.update },

  { method: 'POST', path: '/api/meters', access: 'staff', handle: meters.create },
  { method: 'GET', path: '/api/meters', access: 'customer', handle: meters.list },
  { method: 'GET', path: '/api/meters/:id', access: 'staff', handle: meters.retrieve },
  { method: 'PUT', path: '/api/meters/:id', access: 'staff', handle: meters.update },
  { method: 'PUT', path: '/api/meters/:id/activate', access: 'staff', handle: meters.activate },
  { method: 'PUT', path: '/api/meters/:id/deactivate', access: 'staff', handle: meters.deactivate },

  { method: 'POST', path: '/api/meter-events', access: 'staff', handle: usage.create },
  { method: 'POST', path: '/api/meter-events/batch', access: 'staff', handle: usage.createBatch },
  { method: 'POST', path: '/api/credits/consume', access: 'staff', handle: usage.consume },
  { method: 'GET', path: '/api/meter-events', access: 'customer', handle: events.list },
  { method: 'GET', path: '/api/meter-events/stats', access: 'customer', handle: events.stats },
  { method: 'GET', path: '/api/meter-events/pending-amount', access: 'customer', handle: events.pendingAmount },
  { method: 'GET', path: '/api/meter-events/:id', access: 'customer', handle: events.retrieve },
  { method: 'POST', path: '/api/meter-events/retry', access: 'staff', handle: events.retryAll },
  { method: 'POST', path: '/api/meter-events/:id/retry', access: 'staff', handle: events.retry },

  { method: 'POST', path: '/api/credit-grants', access: 'staff', handle: grants.create },
  { method: 'GET', path: '/api/credit-grants', access: 'customer', handle: grants.list },
  { method: 'GET', path: '/api/credit-grants/summary', access: 'customer', handle: credit.summary },
  {
    method: 'GET',
    path: '/api/credit-grants/verify-availability',
    access: 'customer',
    handle: credit.verifyAvailability,
  },
  { method: 'GET', path: '/api/credit-grants/holders', access: 'staff', handle: credit.holders },
  { method: 'GET', path: '/api/credit-grants/stats', access: 'staff', handle: credit.stats },
  { method: 'GET', path: '/api/credit-grants/:id', access: 'customer', handle: grants.retrieve },
  { method: 'PUT', path: '/api/credit-grants/:id', access: 'staff', handle: grants.update },

  { method: 'GET', path: '/api/credit-transactions', access: 'customer', handle: transactions.list },
  { method: 'GET', path: '/api/credit-transactions/summary', access: 'customer', handle: transactions.summary },
  { method: 'GET', path: '/api/credit-transactions/:id', access: 'customer', handle: transactions.retrieve },

  { method: 'GET', path: '/api/exports/ledger.csv', access: 'staff', handle: csv.ledger },
  { method: 'GET', path: '/api/exports/events.csv', access: 'staff', handle: csv.events },

  { method: 'POST', path: '/api/subscriptions', access: 'staff', handle: subscriptions.create },
  { method: 'GET', path: '/api/subscriptions', access: 'customer', handle: subscriptions.list },
  { method: 'GET', path: '/api/subscriptions/search', access: 'staff', handle: refuseAsLacking },
  { method: 'GET', path: '/api/subscriptions/:id', access: 'customer', handle: subscriptions.retrieve },
  { method: 'PUT', path: '/api/subscriptions/:id/pause', access: 'staff', handle: subscriptions.pause },
  { method: 'PUT', path: '/api/subscriptions/:id/resume', access: 'staff', handle: subscriptions.resume },
  { method: 'PUT', path: '/api/subscriptions/:id/cancel', access: 'staff', handle: subscriptions.cancel },
];
