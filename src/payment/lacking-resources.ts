// The resources of the published client that are about taking payments.
import { lacking } from './lacking.ts';

const USUAL = ['create', 'retrieve', 'update', 'list'] as const;

export const autoRechargeConfigs = lacking('autoRechargeConfigs', 'retrieve', 'getForCustomer', 'submit');
export const checkout = { sessions: lacking('checkout.sessions', ...USUAL, 'expire') };
export const coupons = lacking('coupons', ...USUAL, 'del', 'used', 'redemptions');
export const invoices = lacking(
  'invoices',
  'retrieve',
  'update',
  'list',
  'search',
  'getReturnStake',
  'returnStake',
  'void',
);
export const paymentIntents = lacking('paymentIntents', 'retrieve', 'update', 'list', 'search', 'refund');
export const paymentLinks = lacking('paymentLinks', ...USUAL, 'archive');
export const paymentMethods = lacking('paymentMethods', ...USUAL);
export const prices = lacking('prices', ...USUAL, 'search', 'archive', 'del', 'inventory');
export const products = lacking('products', ...USUAL, 'search', 'archive', 'del');
export const promotionCodes = lacking('promotionCodes', ...USUAL, 'archive', 'del', 'used', 'byCode', 'redemptions');
export const refunds = lacking('refunds', 'create', 'sync', 'retrieve', 'list', 'search');
export const settings = lacking('settings', 'create', 'retrieve', 'update', 'del');
export const subscriptionItems = lacking(
  'subscriptionItems',
  ...USUAL,
  'del',
  'createUsageRecord',
  'listUsageRecords',
  'listUsageRecordSummaries',
);
export const webhookEndpoints = lacking('webhookEndpoints', ...USUAL, 'del');
