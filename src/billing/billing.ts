import type { BillingDb } from './data/tables.ts';
import type { Engine } from './ledger/types.ts';

/** What the routes work with. They read the store themselves, and change money only through the engine. */
export interface Billing {
  db: BillingDb;
  engine: Engine;
}
