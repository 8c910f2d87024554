import type { ReactNode } from 'react';
import { BalanceTiles } from '../../billing/balance-tiles.tsx';
import { Grants } from '../../billing/grants.tsx';
import { CustomerLedger } from '../../billing/ledger-table.tsx';
import { Usage } from '../../billing/usage.tsx';
import { useBilling } from '../../billing/use-billing.ts';
import { useData } from '../../data/use-data.ts';
import { Card } from '../../parts/card.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Link } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { billingUrl } from './billing-url.ts';
import { nameOf, withAccounts } from './customer-names.tsx';
import { ExportLink } from './filters.tsx';
import { GrantButton } from './grant-dialog.tsx';

/** @param id The customer's id or DID. */
export function CustomerDetail({ id }: { id: string }): ReactNode {
  const { billing: text } = useText();
  const { call, mode } = useBilling();
  const data = useData(async () => (await withAccounts([await call('GET /customers/:id', { id })]))[0]);
  return (
    <Loaded data={data}>
      {(customer) => {
        if (!customer) return null;
        const facts = [customer.email, customer.did, customer.id].filter((fact) => fact && fact !== nameOf(customer));
        const download = <ExportLink name="ledger" filters={{ customer_id: customer.id, type: 'all' }} />;
        return (
          <>
            <div className="page-head">
              <div>
                <h2>
                  <bdi>{nameOf(customer)}</bdi>
                </h2>
                <p className="hint">{facts.join(' · ')}</p>
              </div>
              <div className="row">
                <Link className="button" href={billingUrl(mode, ['events'], { customer: customer.id })}>
                  {text.events.title}
                </Link>
                <GrantButton customer={customer} />
              </div>
            </div>
            <BalanceTiles balances={customer.balances} />
            <Usage customerId={customer.id} />
            <Grants customerId={customer.id} />
            <Card title={text.ledger.title} actions={download}>
              <CustomerLedger customerId={customer.id} />
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
