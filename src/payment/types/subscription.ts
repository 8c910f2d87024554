import type { Metadata, PageQuery, Stored, UnixSeconds } from './basics.ts';

export type SubscriptionStatus = 'active' | 'paused' | 'canceled';

/** Groups a customer's grants and usage. It has no price, and charges nothing by itself. */
export interface Subscription extends Stored {
  object: 'subscription';
  customer_id: string;
  currency_id: string | null;
  status: SubscriptionStatus;
  description: string;
  current_period_start: UnixSeconds;
  current_period_end: UnixSeconds | null;
  cancel_at_period_end: boolean;
  canceled_at: UnixSeconds | null;
  metadata: Metadata;
}

export interface SubscriptionInput {
  customer_id: string;
  currency_id?: string;
  description?: string;
  items?: { price_id: string; quantity?: number }[];
  metadata?: Metadata;
}

export interface SubscriptionCancel {
  /** `now` by default. */
  at?: 'now' | 'current_period_end' | 'custom';
  time?: UnixSeconds | string;
}

export interface SubscriptionQuery extends PageQuery {
  /** One status, or several with commas between. */
  status?: string;
  customer_id?: string;
  customer_did?: string;
  activeFirst?: boolean;
}
