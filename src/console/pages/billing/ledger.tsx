import type { ReactNode } from 'react';
import type { CreditTransactionExpanded, CreditTransactionType } from '../../../payment/types/index.ts';
import { LedgerTable } from '../../billing/ledger-table.tsx';
import { useBilling } from '../../billing/use-billing.ts';
import { useData } from '../../data/use-data.ts';
import { Card } from '../../parts/card.tsx';
import { usePageNumber } from '../../parts/pager.tsx';
import { QuerySelect } from '../../parts/query-select.tsx';
import { Loaded } from '../../parts/states.tsx';
import type { Column } from '../../parts/table.tsx';
import { usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { CustomerLink, pageWithAccounts } from './customer-names.tsx';
import { ExportLink, FilterBar, SLOW_POLL_MS, useFilters } from './filters.tsx';

export function Ledger(): ReactNode {
  const { ledger: text, filters: filterText, customers } = useText().billing;
  const { call } = useBilling();
  const chosen = { ...useFilters(), type: usePlace().query.get('type') as CreditTransactionType | null };
  const filters = { ...chosen, type: chosen.type || ('all' as const) };
  const input = { ...filters, page: usePageNumber() };
  const data = useData(
    () => call('GET /credit-transactions', { input }).then(pageWithAccounts),
    JSON.stringify(input),
    SLOW_POLL_MS,
  );

  const customerColumn: Column<CreditTransactionExpanded> = {
    title: customers.customer,
    cell: ({ customer }) => <CustomerLink customer={customer} />,
  };
  const emptyTitle = Object.values(chosen).some(Boolean) ? filterText.noMatch : text.none;
  return (
    <Card title={text.title} hint={text.hint} actions={<ExportLink name="ledger" filters={filters} />}>
      <FilterBar>
        <QuerySelect name="type" label={text.type} all={filterText.allTypes} options={Object.entries(text.types)} />
      </FilterBar>
      <Loaded data={data}>
        {(page) => <LedgerTable page={page} customerColumn={customerColumn} emptyTitle={emptyTitle} />}
      </Loaded>
    </Card>
  );
}
