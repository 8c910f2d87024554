// What travels between the billing component and its callers.
export type * from './balance.ts';
export type * from './basics.ts';
export type * from './credit-grant.ts';
export type * from './credit-transaction.ts';
export type * from './currency.ts';
export type * from './customer.ts';
export type * from './meter.ts';
export type * from './meter-event.ts';
export type * from './subscription.ts';
