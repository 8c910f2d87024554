import type { ReactNode } from 'react';
import type { MeterExpanded } from '../../../payment/types/index.ts';
import { Paged } from '../../billing/paged.tsx';
import { useBilling } from '../../billing/use-billing.ts';
import { useData } from '../../data/use-data.ts';
import { Badge } from '../../parts/badge.tsx';
import { Card } from '../../parts/card.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { usePageNumber } from '../../parts/pager.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { type Column, Table, TwoLines } from '../../parts/table.tsx';
import { TaskButton } from '../../parts/task-button.tsx';
import { toast } from '../../parts/toasts.tsx';
import { Link } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { billingUrl } from './billing-url.ts';
import { CreateMeterButton } from './meter-dialog.tsx';

export function Meters(): ReactNode {
  const { billing, on, actions } = useText();
  const { meters: text } = billing;
  const { call, mode } = useBilling();
  const page = usePageNumber();
  const data = useData(() => call('GET /meters', { input: { page } }), String(page));

  async function toggle({ id, name, status }: MeterExpanded): Promise<void> {
    if (status === 'inactive') {
      await call('PUT /meters/:id/activate', { id });
      return toast(text.activated(name));
    }
    async function run(): Promise<void> {
      await call('PUT /meters/:id/deactivate', { id });
      toast(text.deactivated(name));
    }
    askFirst({ title: text.askDeactivate(name), consequence: text.deactivateHint, label: text.deactivate, run });
  }

  const columns: Column<MeterExpanded>[] = [
    {
      title: text.meter,
      cell: ({ id, name, event_name }) => (
        <TwoLines below={<code>{event_name}</code>}>
          <Link className="row-name" href={billingUrl(mode, [], { meter: id })}>
            <bdi>{name}</bdi>
          </Link>
        </TwoLines>
      ),
    },
    {
      title: billing.status,
      cell: ({ status }) => <Badge tone={status === 'active' ? 'success' : 'neutral'}>{text.statuses[status]}</Badge>,
    },
    { title: text.method, cell: ({ aggregation_method }) => text.methods[aggregation_method] },
    { title: text.unit, cell: ({ unit }) => unit },
    { title: text.currency, cell: ({ paymentCurrency: { name, id } }) => <TwoLines below={id}>{name}</TwoLines> },
    {
      title: actions,
      kind: 'actions',
      cell(meter) {
        const label = meter.status === 'active' ? text.deactivate : text.activate;
        return (
          <TaskButton look="quiet" aria-label={on(label, meter.name)} run={() => toggle(meter)}>
            {label}
          </TaskButton>
        );
      },
    },
  ];
  const empty = <Empty title={text.none} hint={text.noneHint} />;
  return (
    <Card title={text.title} hint={text.hint} actions={<CreateMeterButton />}>
      <Loaded data={data}>
        {(found) => (
          <Paged page={found} summary={text.count}>
            <Table label={text.title} columns={columns} rows={found.list} keyOf={({ id }) => id} empty={empty} />
          </Paged>
        )}
      </Loaded>
    </Card>
  );
}
