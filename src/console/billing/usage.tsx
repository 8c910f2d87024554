import type { ReactNode } from 'react';
import { Card } from '../parts/card.tsx';
import { Segments } from '../parts/segments.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { changeQuery, usePlace } from '../router.tsx';
import { useText } from '../text/use-text.ts';
import { UsageCharts } from './usage-charts.tsx';
import { useMeters } from './use-meters.ts';

interface UsageProps {
  /** Everyone's usage if absent. */
  customerId?: string;
  /** Shown where there is no meter. A customer is told only of the meters that they have used. */
  children?: ReactNode;
}

/** One meter at a time, since their units do not add up. */
export function Usage({ customerId, children }: UsageProps): ReactNode {
  const { usage: text, meters: meterText } = useText().billing;
  const { query } = usePlace();
  const data = useMeters();
  const meters = data.value ?? [];
  const meter = meters.find(({ id }) => id === query.get('meter')) ?? meters[0];
  const granularity = (['minute', 'hour'] as const).find((each) => each === query.get('by')) ?? 'day';

  const choices = meter && (
    <>
      <select
        className="input"
        aria-label={meterText.meter}
        value={meter.id}
        onChange={({ target }) => changeQuery({ meter: target.value })}
      >
        {meters.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
      <Segments
        label={text.granularity}
        titles={text.granularities}
        value={granularity}
        onChange={(by) => changeQuery({ by })}
      />
    </>
  );
  return (
    <Card title={text.title} hint={meter && text.spans[granularity]} actions={choices}>
      <Loaded data={data}>
        {() =>
          meter ? (
            <UsageCharts key={meter.id + granularity} meter={meter} granularity={granularity} customerId={customerId} />
          ) : (
            (children ?? <Empty title={text.none} />)
          )
        }
      </Loaded>
    </Card>
  );
}
