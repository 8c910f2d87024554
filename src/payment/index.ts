import { environments } from './environments.ts';
import * as lackingResources from './lacking-resources.ts';
import { requireCredit } from './require-credit.ts';
import * as resources from './resources.ts';
import { ensureStart, isPaymentRunning } from './running.ts';

export { formatAmount } from '../protocol/format-amount.ts';
export { CallError } from '../sdk/calls/call-error.ts';
export * from './currency-symbols.ts';
export * from './lacking-resources.ts';
export type { PaidRequest, RequireCreditOptions } from './require-credit.ts';
export * from './resources.ts';
export type { RequestOptions } from './send.ts';
export type * from './types/index.ts';
export { ensureStart, environments, isPaymentRunning, requireCredit };

export default { ...resources, ...lackingResources, ensureStart, environments, isPaymentRunning, requireCredit };
