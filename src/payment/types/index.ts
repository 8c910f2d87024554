// What travels between the billing component and its callers.
export type * from './balance.js';
export type * from './basics.js';
export type * from './credit-grant.js';
export type * from './credit-transaction.js';
export type * from './currency.js';
export type * from './customer.js';
export type * from './meter.js';
export type * from './meter-event.js';
export type * from './subscription.js';
