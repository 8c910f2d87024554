import type { ReactNode } from 'react';
import type { Balance, CustomerWithBalances, Page } from '../../../payment/types/index.ts';
import { Amount } from '../../billing/amount.tsx';
import { Paged } from '../../billing/paged.tsx';
import { useBilling } from '../../billing/use-billing.ts';
import { api } from '../../data/api.ts';
import { useData } from '../../data/use-data.ts';
import { SearchBox } from '../../parts/fields.tsx';
import { usePageNumber } from '../../parts/pager.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { useQueryText } from '../../parts/use-query-text.ts';
import { usePlace } from '../../router.tsx';
import { NO_VALUE } from '../../text/format.ts';
import { useFormat, useText } from '../../text/use-text.ts';
import { CustomerLink, withAccounts } from './customer-names.tsx';
import { GrantButton } from './grant-dialog.tsx';

export function Customers(): ReactNode {
  const { customers: text } = useText().billing;
  const { date } = useFormat();
  const { call } = useBilling();
  const [typed, type] = useQueryText('search');
  const search = usePlace().query.get('search')?.trim() ?? '';
  const page = usePageNumber();

  async function load(): Promise<Page<CustomerWithBalances>> {
    const accounts = search ? (await api('GET /users', { input: { search, pageSize: 100 } })).users : [];
    const input = { q: search, or_dids: accounts.map(({ did }) => did).join(), page };
    const found = await call('GET /customers', { input });
    return { ...found, list: await withAccounts(found.list) };
  }
  const data = useData(load, `${page} ${search}`);

  const columns: Column<CustomerWithBalances>[] = [
    { title: text.customer, cell: (customer) => <CustomerLink customer={customer} /> },
    { title: text.balance, kind: 'number', cell: ({ balances }) => <Amounts balances={balances} of="remaining" /> },
    {
      title: text.debt,
      kind: 'number',
      cell: ({ balances }) => <Amounts balances={balances.filter(({ pending }) => pending !== '0')} of="pending" />,
    },
    { title: text.since, kind: 'number', cell: (customer) => date(customer.created_at) },
  ];
  const empty = search ? (
    <Empty icon="search" title={text.noMatch} />
  ) : (
    <Empty title={text.none} hint={text.noneHint} />
  );
  return (
    <div className="card">
      <div className="toolbar">
        <SearchBox label={text.search} value={typed} onChange={({ target }) => type(target.value)} />
        <GrantButton />
      </div>
      <Loaded data={data}>
        {(found) => (
          <Paged page={found} summary={text.count}>
            <Table label={text.title} columns={columns} rows={found.list} keyOf={({ id }) => id} empty={empty} />
          </Paged>
        )}
      </Loaded>
    </div>
  );
}

function Amounts({ balances, of }: { balances: Balance[]; of: 'remaining' | 'pending' }): ReactNode {
  if (balances.length === 0) return NO_VALUE;
  return (
    <div className={of === 'pending' ? 'alarming' : undefined}>
      {balances.map((balance) => (
        <div key={balance.paymentCurrency.id}>
          <Amount value={balance[of]} currency={balance.paymentCurrency} />
        </div>
      ))}
    </div>
  );
}
