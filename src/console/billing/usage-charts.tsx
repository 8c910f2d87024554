import type { ReactNode } from 'react';
import type { Granularity, MeterExpanded } from '../../payment/types/index.ts';
import { Chart, type Line } from '../charts/chart.tsx';
import { COUNT_STEPS } from '../charts/plot.ts';
import { useData } from '../data/use-data.ts';
import { Empty, Loaded } from '../parts/states.tsx';
import { type Column, Table } from '../parts/table.tsx';
import { useFormat, useText } from '../text/use-text.ts';
import { formatAmount, toSmallestUnits } from './format-amount.ts';
import { useBilling } from './use-billing.ts';

const POLL_MS = 5000;
const SPANS: Record<Granularity, { seconds: number; buckets: number }> = {
  minute: { seconds: 60, buckets: 60 },
  hour: { seconds: 3600, buckets: 48 },
  day: { seconds: 86_400, buckets: 30 },
};

interface Bucket {
  /** Its start, in seconds. */
  time: number;
  events: number;
  amount: bigint;
}

interface UsageChartsProps {
  meter: MeterExpanded;
  granularity: Granularity;
  customerId?: string;
}

export function UsageCharts({ meter, granularity, customerId }: UsageChartsProps): ReactNode {
  const { call } = useBilling();

  /** With a bucket for every step, used or not. */
  async function load(): Promise<Bucket[]> {
    const { seconds, buckets } = SPANS[granularity];
    const start = (Math.floor(Date.now() / 1000 / seconds) - buckets + 1) * seconds;
    const end = start + buckets * seconds - 1;
    const input = { meter_id: meter.id, customer_id: customerId, granularity, start, end };
    const { list } = await call('GET /meter-events/stats', { input });
    const byTime = new Map(list.map((stat) => [Date.parse(stat.timestamp) / 1000, stat]));
    return Array.from({ length: buckets }, (_, index) => {
      const time = start + index * seconds;
      const { event_count = 0, total_value = '0' } = byTime.get(time) ?? {};
      return { time, events: event_count, amount: toSmallestUnits(total_value, meter.paymentCurrency.decimal) };
    });
  }

  const data = useData(load, '', POLL_MS);
  return <Loaded data={data}>{(buckets) => <Bars meter={meter} granularity={granularity} buckets={buckets} />}</Loaded>;
}

function Bars({ meter, granularity, buckets }: UsageChartsProps & { buckets: Bucket[] }): ReactNode {
  const { billing: text } = useText();
  const format = useFormat();
  const { decimal } = meter.paymentCurrency;
  const used = buckets.filter(({ events }) => events > 0);
  if (used.length === 0) return <Empty title={text.usage.none} />;

  const formatBar = granularity === 'day' ? format.utcDay : format.dayAndTime;
  const inFull = (amount: bigint): string => `${formatAmount(amount, decimal)} ${meter.unit}`;
  const usage: Line = {
    label: text.usage.total,
    tone: 'accent',
    // Only the height of a bar is rounded.
    values: buckets.map(({ amount }) => Number(amount) / 10 ** decimal),
    summary: null,
    exact: {
      values: buckets.map(({ amount }) => inFull(amount)),
      summary: inFull(used.reduce((sum, { amount }) => sum + amount, 0n)),
    },
  };
  const counts = buckets.map(({ events }) => events);
  const eventCount = counts.reduce((sum, count) => sum + count);
  const events: Line = {
    label: text.usage.total,
    tone: 'success',
    values: counts,
    summary: null,
    exact: { values: counts.map(format.count), summary: format.count(eventCount) },
  };
  const columns: Column<Bucket>[] = [
    { title: text.time, cell: ({ time }) => formatBar(time * 1000) },
    { title: text.events.title, kind: 'number', cell: ({ events }) => format.count(events) },
    { title: text.usage.title, kind: 'number', cell: ({ amount }) => inFull(amount) },
  ];
  const shared = { times: buckets.map(({ time }) => time), formatBar, formatValue: format.rounded };
  return (
    <>
      <div className="charts usage-charts">
        <Chart {...shared} title={text.usage.title} lines={[usage]} />
        <Chart {...shared} title={text.events.title} lines={[events]} steps={COUNT_STEPS} />
      </div>
      <details className="figures">
        <summary className="hint">{text.usage.figures}</summary>
        <Table label={text.usage.title} columns={columns} rows={used.toReversed()} keyOf={({ time }) => time} />
      </details>
    </>
  );
}
