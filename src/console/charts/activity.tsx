import type { ReactNode } from 'react';
import type { Series, TimeSeries } from '../../host/console/api-types.ts';
import { api } from '../data/api.ts';
import { useData } from '../data/use-data.ts';
import { Card } from '../parts/card.tsx';
import { Segments } from '../parts/segments.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { changeQuery, usePlace } from '../router.tsx';
import { useFormat, useText } from '../text/use-text.ts';
import { Chart } from './chart.tsx';
import { COUNT_STEPS } from './plot.ts';

const POLL_MS = 5000;
/** A host that has just started shows at least so many steps, not a sliver of a whole hour. */
const MIN_STEPS = 18;
const BYTE_STEPS = Array.from({ length: 20 }, (_, power) => 2 ** (20 + power));

/** The charts of one component, or of the whole app. */
export function Activity({ component }: { component?: string }): ReactNode {
  const { charts: text, hosts } = useText();
  const range = usePlace().query.get('range') === 'day' ? 'day' : 'hour';
  const data = useData(() => api('GET /series', { input: { range } }), range, POLL_MS);

  const choice = (
    <Segments label={text.range} titles={text.ranges} value={range} onChange={(each) => changeQuery({ range: each })} />
  );
  const hint = data.value?.host ? `${text.steps[range]} · ${hosts.measuredBy(data.value.host)}` : text.steps[range];
  return (
    <Card title={text.title} hint={hint} actions={choice}>
      <Loaded data={data}>
        {(all) => {
          const series = component === undefined ? all.app : all.components[component];
          return series ? <Charts all={all} series={series} /> : <Empty title={text.none} />;
        }}
      </Loaded>
    </Card>
  );
}

function Charts({ all, series }: { all: TimeSeries; series: Series }): ReactNode {
  const { charts: text } = useText();
  const format = useFormat();
  const measured = all.times.filter((_, index) => all.app.requests[index] !== null).length;
  // The step that is under way would look like a drop in traffic. It is drawn only while there is little else.
  const hidden = measured > 2 ? 1 : 0;
  const steps = Math.max(MIN_STEPS, measured - hidden);
  const last = all.times.at(-1 - hidden) ?? 0;
  const times = Array.from({ length: steps }, (_, index) => last - (steps - 1 - index) * all.stepSeconds);
  const column = (name: keyof Series) => times.map((_, index) => series[name].at(index - steps - hidden) ?? null);
  const counted = (name: keyof Series) => ({ values: column(name), summary: sum(series[name]) });

  const requests = sum(series.requests);
  const totalMs = sum(series.latencyMs.map((mean, index) => (mean ?? 0) * (series.requests[index] ?? 0)));
  const memory = series.memoryBytes.findLast((bytes) => bytes !== null) ?? null;
  const counts = { times, steps: COUNT_STEPS, formatValue: format.count };
  return (
    <div className="charts">
      <Chart
        {...counts}
        title={text.traffic}
        lines={[{ label: text.requests, tone: 'accent', ...counted('requests') }]}
      />
      <Chart
        {...counts}
        title={text.errors}
        lines={[
          { label: '4xx', tone: 'warning', ...counted('clientErrors') },
          { label: '5xx', tone: 'danger', ...counted('errors') },
        ]}
      />
      <Chart
        {...counts}
        title={text.latency}
        formatValue={(value) => `${format.count(value)} ms`}
        lines={[
          {
            label: text.mean,
            tone: 'accent',
            values: column('latencyMs'),
            summary: requests ? totalMs / requests : null,
          },
        ]}
      />
      <Chart
        title={text.memory}
        times={times}
        steps={BYTE_STEPS}
        formatValue={format.bytes}
        lines={[{ label: text.inUse, tone: 'success', values: column('memoryBytes'), summary: memory }]}
      />
    </div>
  );
}

function sum(values: (number | null)[]): number {
  return values.reduce<number>((total, value) => total + (value ?? 0), 0);
}
