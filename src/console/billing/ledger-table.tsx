import type { ReactNode } from 'react';
import type { CreditTransactionExpanded as Entry, Page } from '../../payment/types/index.ts';
import { useData } from '../data/use-data.ts';
import { usePageNumber } from '../parts/pager.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { type Column, Table, TwoLines } from '../parts/table.tsx';
import { useFormat, useText } from '../text/use-text.ts';
import { Amount } from './amount.tsx';
import { Paged } from './paged.tsx';
import { useBilling } from './use-billing.ts';

interface LedgerTableProps {
  page: Page<Entry>;
  /** For a list of several customers' entries. */
  customerColumn?: Column<Entry>;
  emptyTitle?: string;
}

export function LedgerTable({ page, customerColumn, emptyTitle }: LedgerTableProps): ReactNode {
  const { ledger: text, time, amount } = useText().billing;
  const { dateTime } = useFormat();
  const columns: Column<Entry>[] = [
    {
      title: text.entry,
      cell: ({ type, meter, creditGrant }) => (
        <TwoLines below={meter?.name ?? creditGrant.name}>
          <span className="strong">{text.types[type]}</span>
        </TwoLines>
      ),
    },
    ...(customerColumn ? [customerColumn] : []),
    { title: time, cell: ({ created_at }) => <span className="unbroken">{dateTime(created_at)}</span> },
    {
      title: amount,
      kind: 'number',
      cell: ({ type, credit_amount, paymentCurrency }) => (
        <Amount sign={type === 'grant' ? '+' : '−'} value={credit_amount} currency={paymentCurrency} />
      ),
    },
    {
      title: text.leftInGrant,
      kind: 'number',
      cell: ({ remaining_balance, paymentCurrency }) => <Amount value={remaining_balance} currency={paymentCurrency} />,
    },
  ];
  const empty = <Empty title={emptyTitle ?? text.none} />;
  return (
    <Paged page={page} summary={text.count}>
      <Table label={text.title} columns={columns} rows={page.list} keyOf={({ id }) => id} empty={empty} />
    </Paged>
  );
}

/** One customer's entries of every type. */
export function CustomerLedger({ customerId }: { customerId: string }): ReactNode {
  const { call } = useBilling();
  const input = { customer_id: customerId, type: 'all', page: usePageNumber(), pageSize: 10 } as const;
  const data = useData(() => call('GET /credit-transactions', { input }), JSON.stringify(input));
  return <Loaded data={data}>{(page) => <LedgerTable page={page} />}</Loaded>;
}
