// Billing knows a customer by DID. The host knows whose account that is.
import type { ReactNode } from 'react';
import type { Customer, Page } from '../../../payment/types/index.ts';
import { useMode } from '../../billing/use-billing.ts';
import { api } from '../../data/api.ts';
import { TwoLines } from '../../parts/table.tsx';
import { Link } from '../../router.tsx';
import { billingUrl } from './billing-url.ts';

/** The same customers, each with the name and address of its account, if it has one. */
export async function withAccounts<Named extends Customer>(customers: Named[]): Promise<Named[]> {
  if (customers.length === 0) return customers;
  const dids = [...new Set(customers.map(({ did }) => did))].join();
  const { users } = await api('GET /users', { input: { dids, pageSize: 100 } });
  return customers.map((customer) => {
    const user = users.find(({ did }) => did === customer.did);
    return user ? { ...customer, name: user.fullName, email: user.email } : customer;
  });
}

export async function pageWithAccounts<Row extends { customer: Customer }>(page: Page<Row>): Promise<Page<Row>> {
  const customers = await withAccounts(page.list.map(({ customer }) => customer));
  return { ...page, list: page.list.map((row, index) => ({ ...row, customer: customers[index] })) };
}

export function nameOf({ name, email, did }: Customer): string {
  return name || email || did;
}

export function CustomerLink({ customer }: { customer: Customer }): ReactNode {
  return (
    <TwoLines below={customer.name && customer.email}>
      <Link className="row-name" href={billingUrl(useMode(), ['customers', customer.id])}>
        <bdi>{customer.name || customer.email || shorten(customer.did)}</bdi>
      </Link>
    </TwoLines>
  );
}

function shorten(did: string): string {
  return `${did.slice(0, 8)}…${did.slice(-6)}`;
}
