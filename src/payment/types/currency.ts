import type { Metadata, Stored } from './basics.ts';

export interface PaymentCurrency extends Stored {
  object: 'payment_currency';
  name: string;
  symbol: string;
  /** One human unit is 10 to this power of the smallest unit. */
  decimal: number;
  type: 'standard' | 'credit';
  active: boolean;
  description: string;
  metadata: Metadata;
}

export interface PaymentCurrencyInput {
  name: string;
  symbol: string;
  /** 18 by default. It cannot change later. */
  decimal?: number;
  type?: PaymentCurrency['type'];
  description?: string;
  metadata?: Metadata;
}

export type PaymentCurrencyUpdate = Partial<Pick<PaymentCurrencyInput, 'name' | 'symbol' | 'description' | 'metadata'>>;
