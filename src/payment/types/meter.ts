import type { Metadata, PageQuery, Stored } from './basics.ts';
import type { PaymentCurrency } from './currency.ts';

export type MeterStatus = 'active' | 'inactive';

/** `sum` charges each event's value; `count` charges one unit for each event. */
export type AggregationMethod = 'sum' | 'count';

export interface Meter extends Stored {
  object: 'meter';
  name: string;
  event_name: string;
  aggregation_method: AggregationMethod;
  unit: string;
  status: MeterStatus;
  currency_id: string;
  description: string;
  created_via: string;
  metadata: Metadata;
}

export interface MeterExpanded extends Meter {
  paymentCurrency: PaymentCurrency;
}

export interface MeterInput {
  name: string;
  event_name: string;
  unit: string;
  /** `sum` by default. */
  aggregation_method?: AggregationMethod;
  /** Without it, the meter gets a credit currency of its own. */
  currency_id?: string;
  /** Of that new currency; 18 by default. */
  decimal?: number;
  description?: string;
  metadata?: Metadata;
}

export type MeterUpdate = Partial<Pick<Meter, 'name' | 'description' | 'status' | 'unit' | 'metadata'>>;

export interface MeterQuery extends PageQuery {
  event_name?: string;
  q?: string;
}
