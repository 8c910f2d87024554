import { type ReactNode, useState } from 'react';
import type { MeterEventExpanded, MeterEventStatus, Page } from '../../../payment/types/index.ts';
import { Amount } from '../../billing/amount.tsx';
import { formatAmount } from '../../billing/format-amount.ts';
import { Paged } from '../../billing/paged.tsx';
import { useBilling } from '../../billing/use-billing.ts';
import { Badge, type Tone } from '../../parts/badge.tsx';
import { Dialog } from '../../parts/dialog.tsx';
import { Output } from '../../parts/output.tsx';
import { Empty } from '../../parts/states.tsx';
import { type Column, Table, TwoLines } from '../../parts/table.tsx';
import { TaskButton } from '../../parts/task-button.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useFormat, useText } from '../../text/use-text.ts';
import { CustomerLink } from './customer-names.tsx';

const TONES: Record<MeterEventStatus, Tone> = {
  pending: 'neutral',
  processed: 'success',
  requires_action: 'warning',
  requires_capture: 'warning',
  failed: 'danger',
};

export function MeterEventTable({
  page,
  emptyTitle,
}: {
  page: Page<MeterEventExpanded>;
  emptyTitle: string;
}): ReactNode {
  const { billing, on, actions } = useText();
  const { events: text } = billing;
  const { dateTime } = useFormat();
  const { call } = useBilling();
  const [opened, setOpened] = useState<MeterEventExpanded>();

  async function retry(id: string): Promise<void> {
    await call('POST /meter-events/:id/retry', { id });
    toast(text.retried(1));
  }

  function causeOf({ status, last_error, credit_pending, payload }: MeterEventExpanded): ReactNode {
    if (status === 'requires_action') {
      return <span className="unpaid">{text.unpaid(formatAmount(credit_pending, payload.decimal))}</span>;
    }
    return status === 'processed' ? undefined : last_error;
  }

  const columns: Column<MeterEventExpanded>[] = [
    {
      title: text.event,
      cell: (event) => (
        <TwoLines below={event.meter.name}>
          <button type="button" className="row-name clamped" onClick={() => setOpened(event)}>
            <bdi>{event.identifier}</bdi>
          </button>
        </TwoLines>
      ),
    },
    { title: billing.customers.customer, cell: ({ customer }) => <CustomerLink customer={customer} /> },
    { title: billing.time, cell: ({ timestamp }) => <span className="unbroken">{dateTime(timestamp * 1000)}</span> },
    {
      title: billing.status,
      cell: (event) => (
        <TwoLines below={causeOf(event)}>
          <Badge tone={TONES[event.status]}>{text.statuses[event.status]}</Badge>
        </TwoLines>
      ),
    },
    {
      title: billing.amount,
      kind: 'number',
      cell: ({ payload: { value, decimal, unit } }) => <Amount value={value} currency={{ decimal, symbol: unit }} />,
    },
  ];
  const retryColumn: Column<MeterEventExpanded> = {
    title: actions,
    kind: 'actions',
    cell: ({ id, identifier, status }) =>
      status === 'failed' && (
        <TaskButton icon="restart" aria-label={on(text.retry, identifier)} run={() => retry(id)}>
          {text.retry}
        </TaskButton>
      ),
  };
  if (page.list.some(({ status }) => status === 'failed')) columns.push(retryColumn);

  const empty = <Empty title={emptyTitle} />;
  return (
    <Paged page={page} summary={text.count}>
      <Table label={text.title} columns={columns} rows={page.list} keyOf={({ id }) => id} empty={empty} />
      {opened && (
        <Dialog title={opened.identifier} isWide onClose={() => setOpened(undefined)}>
          <Output label={text.event}>{jsonOf(opened)}</Output>
        </Dialog>
      )}
    </Paged>
  );
}

/** The event alone, without what it refers to. */
function jsonOf({ customer, meter, paymentCurrency, subscription, ...event }: MeterEventExpanded): string {
  return JSON.stringify(event, null, 2);
}
