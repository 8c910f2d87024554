// What billing's engine must do on any store.
import { describe } from 'vitest';
import { consumeCases } from './consume-cases.ts';
import { creditEventCases } from './credit-event-cases.ts';
import { type CreateStore, type OpenLedger, openLedger } from './fixture.ts';
import { grantCases } from './grant-cases.ts';
import { intakeCases } from './intake-cases.ts';
import { modelCases } from './model-cases.ts';
import { settlementCases } from './settlement-cases.ts';
import { statisticsCases } from './statistics-cases.ts';
import { verifyCases } from './verify-cases.ts';

export function ledgerSuite(createStore: CreateStore) {
  const open: OpenLedger = async (setup) => openLedger(await createStore(), setup);
  describe('intake', () => intakeCases(open));
  describe('settlement', () => settlementCases(open));
  describe('grants', () => grantCases(open));
  describe('consume', () => consumeCases(open));
  describe('credit events', () => creditEventCases(open));
  describe('statistics', () => statisticsCases(open));
  describe('verify', () => verifyCases(open));
  describe('against a model', () => modelCases(createStore));
}
