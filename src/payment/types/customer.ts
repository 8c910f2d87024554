import type { Metadata, PageQuery, Stored } from './basics.ts';

/** Wherever a `customer_id` is asked for, the customer's DID works too. */
export interface Customer extends Stored {
  object: 'customer';
  did: string;
  name: string;
  email: string;
  phone: string;
  description: string;
  metadata: Metadata;
}

export type CustomerUpdate = Partial<Pick<Customer, 'name' | 'email' | 'phone' | 'description' | 'metadata'>>;

export interface CustomerRetrieveOptions {
  /** Make the customer if the DID is new. */
  create?: boolean;
}

export interface CustomerQuery extends PageQuery {
  did?: string;
  q?: string;
  /** With `q`: further DIDs that match, with commas between. The console passes those of accounts that it has found. */
  or_dids?: string;
}

export interface CustomerSearch extends CustomerQuery {
  /** Another name for `q`. */
  query?: string;
}
