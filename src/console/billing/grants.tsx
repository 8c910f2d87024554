import type { ReactNode } from 'react';
import type { CreditGrantExpanded, CreditGrantStatus } from '../../payment/types/index.ts';
import { useData } from '../data/use-data.ts';
import { Badge, type Tone } from '../parts/badge.tsx';
import { Card } from '../parts/card.tsx';
import { usePageNumber } from '../parts/pager.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { type Column, Table, TwoLines } from '../parts/table.tsx';
import { useFormat, useText } from '../text/use-text.ts';
import { Amount } from './amount.tsx';
import { Paged } from './paged.tsx';
import { useBilling } from './use-billing.ts';

const PAGE_NAME = 'grants';
const TONES: Record<CreditGrantStatus, Tone> = {
  pending: 'warning',
  granted: 'success',
  depleted: 'neutral',
  expired: 'neutral',
  voided: 'neutral',
};

export function Grants({ customerId }: { customerId: string }): ReactNode {
  const { grants: text, status, amount } = useText().billing;
  const { dateTime } = useFormat();
  const { call } = useBilling();
  const input = { customer_id: customerId, page: usePageNumber(PAGE_NAME), pageSize: 10 };
  const data = useData(() => call('GET /credit-grants', { input }), JSON.stringify(input));

  const columns: Column<CreditGrantExpanded>[] = [
    {
      title: text.name,
      cell: ({ name, category, status, effective_at: start, created_at }) => (
        <TwoLines below={status === 'pending' && start ? text.starts(dateTime(start * 1000)) : dateTime(created_at)}>
          <bdi className="strong">{name || text.unnamed[category]}</bdi>
        </TwoLines>
      ),
    },
    { title: status, cell: (grant) => <Badge tone={TONES[grant.status]}>{text.statuses[grant.status]}</Badge> },
    { title: text.expires, cell: ({ expires_at }) => (expires_at ? dateTime(expires_at * 1000) : text.never) },
    {
      title: amount,
      kind: 'number',
      cell: (grant) => <Amount value={grant.amount} currency={grant.paymentCurrency} />,
    },
    {
      title: text.left,
      kind: 'number',
      cell: (grant) => <Amount value={grant.remaining_amount} currency={grant.paymentCurrency} />,
    },
  ];
  const empty = <Empty title={text.none} />;
  return (
    <Card title={text.title}>
      <Loaded data={data}>
        {(page) => (
          <Paged page={page} name={PAGE_NAME} summary={text.count}>
            <Table label={text.title} columns={columns} rows={page.list} keyOf={({ id }) => id} empty={empty} />
          </Paged>
        )}
      </Loaded>
    </Card>
  );
}
