import { isAmong } from '../../store/dialect.ts';
import { Account } from './account.ts';
import { openGrantsOf, totalsOf } from './balances.ts';
import type { Journal } from './journal.ts';

/** Reads the accounts of customers whom the journal's transaction has locked. */
export async function openAccounts(journal: Journal, customerIds: string[]): Promise<Map<string, Account>> {
  const { trx } = journal.session;
  const accounts = new Map(customerIds.map((id) => [id, new Account(id, journal)]));
  const alerts = trx
    .selectFrom('credit_alerts')
    .selectAll()
    .where(isAmong(trx, 'customer_id', customerIds));
  for (const grant of await openGrantsOf(trx, customerIds)) accounts.get(grant.customer_id)?.grants.push(grant);
  for (const total of await totalsOf(trx, customerIds)) accounts.get(total.customer_id)?.totals.push(total);
  for (const alert of await alerts.execute()) accounts.get(alert.customer_id)?.alerts.push(alert);
  return accounts;
}

export async function openAccount(journal: Journal, customerId: string): Promise<Account> {
  return (await openAccounts(journal, [customerId])).get(customerId) as Account;
}
