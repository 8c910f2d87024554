import type { ReactNode } from 'react';
import type { MeterEventStatus } from '../../../payment/types/index.ts';
import { useBilling } from '../../billing/use-billing.ts';
import { useData } from '../../data/use-data.ts';
import { Card } from '../../parts/card.tsx';
import { usePageNumber } from '../../parts/pager.tsx';
import { QuerySelect } from '../../parts/query-select.tsx';
import { Loaded } from '../../parts/states.tsx';
import { TaskButton } from '../../parts/task-button.tsx';
import { toast } from '../../parts/toasts.tsx';
import { usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { pageWithAccounts } from './customer-names.tsx';
import { ExportLink, FilterBar, SLOW_POLL_MS, useFilters } from './filters.tsx';
import { MeterEventTable } from './meter-event-table.tsx';

export function MeterEvents(): ReactNode {
  const { events: text, filters: filterText, status: statusTitle } = useText().billing;
  const { call } = useBilling();
  const status = (usePlace().query.get('status') || undefined) as MeterEventStatus | undefined;
  const filters = { ...useFilters(), status };
  const input = { ...filters, page: usePageNumber() };
  const isCounted = filters.q || filters.start || filters.end || status === 'processed';
  const data = useData(
    () => call('GET /meter-events', { input }).then(pageWithAccounts),
    JSON.stringify(input),
    isCounted ? SLOW_POLL_MS : undefined,
  );

  const emptyTitle = Object.values(filters).some(Boolean) ? filterText.noMatch : text.none;
  const statuses = Object.entries(text.statuses);
  return (
    <>
      <FailedNotice />
      <Card title={text.title} hint={text.hint} actions={<ExportLink name="events" filters={filters} />}>
        <FilterBar>
          <QuerySelect name="status" label={statusTitle} all={filterText.allStatuses} options={statuses} />
        </FilterBar>
        <Loaded data={data}>{(page) => <MeterEventTable page={page} emptyTitle={emptyTitle} />}</Loaded>
      </Card>
    </>
  );
}

/** About all failed events of the mode, whatever the filters. */
function FailedNotice(): ReactNode {
  const { events: text } = useText().billing;
  const { call } = useBilling();
  const count = useData(() => call('GET /meter-events', { input: { status: 'failed', pageSize: 1 } })).value?.count;
  if (!count) return null;
  const retryAll = async (): Promise<void> => toast(text.retried((await call('POST /meter-events/retry')).retried));
  return (
    <div className="notice danger row">
      <p>{text.failed(count)}</p>
      <TaskButton icon="restart" run={retryAll}>
        {text.retryAll}
      </TaskButton>
    </div>
  );
}
