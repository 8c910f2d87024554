/** A whole number of a currency's smallest unit, in decimal digits: 1.5 credits at `decimal` 2 are `"150"`. */
export type SmallestUnits = string;

/** An amount as a person writes it, such as `"1.5"`. */
export type HumanUnits = string;

/** An amount in a request, in human units. Text is exact at any size. */
export type AmountInput = HumanUnits | number;

export type UnixSeconds = number;

/** Such as `2026-01-31T12:00:00.000Z`. */
export type IsoTime = string;

export type Metadata = Record<string, unknown>;

/** What every stored object has. */
export interface Stored {
  id: string;
  livemode: boolean;
  created_at: IsoTime;
  updated_at: IsoTime;
}

export interface PageQuery {
  /** From 1. */
  page?: number;
  /** 20 by default. At most 100, unless the host sets another limit. */
  pageSize?: number;
  /** Such as `created_at:ASC`. Newest first by default. */
  order?: string;
  /** The client's mode by default. */
  livemode?: boolean;
}

export interface Page<Item> {
  /** How many match, on all pages together. */
  count: number;
  list: Item[];
  paging: { page: number; pageSize: number };
}

/** The body of every refusal. */
export interface BillingErrorBody {
  error: string;
  code: string;
  /** The input at fault, such as `payload.value`. */
  field?: string;
}
