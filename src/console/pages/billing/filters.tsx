// The filters of the ledger and of the events. They are in the address, and an export takes the same ones.
import type { ReactNode } from 'react';
import { useBilling } from '../../billing/use-billing.ts';
import { useMeters } from '../../billing/use-meters.ts';
import { Button } from '../../parts/button.tsx';
import { SearchBox } from '../../parts/fields.tsx';
import { Icon } from '../../parts/icon.tsx';
import { QuerySelect } from '../../parts/query-select.tsx';
import { useQueryText } from '../../parts/use-query-text.ts';
import { changeQuery, usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';

/** For a list whose rows billing has to count one by one. */
export const SLOW_POLL_MS = 30_000;

interface Filters {
  q?: string;
  meter_id?: string;
  customer_id?: string;
  start?: number;
  end?: number;
}

/** As the API takes them. A day is the browser's, like the times on the page. */
export function useFilters(): Filters {
  const { query } = usePlace();
  const given = (name: string): string | undefined => query.get(name)?.trim() || undefined;
  function seconds(name: string, time: string): number | undefined {
    const parsed = Date.parse(`${given(name)}T${time}`) / 1000;
    // A year that is still being typed lies before 1970.
    return Number.isNaN(parsed) ? undefined : Math.max(0, parsed);
  }
  return {
    q: given('search'),
    meter_id: given('meter'),
    customer_id: given('customer'),
    start: seconds('from', '00:00:00'),
    end: seconds('to', '23:59:59'),
  };
}

/** @param children The list's own filter. */
export function FilterBar({ children }: { children: ReactNode }): ReactNode {
  const { filters: text, meters: meterText } = useText().billing;
  const [search, setSearch] = useQueryText('search');
  const meters = (useMeters().value ?? []).map(({ id, name }): [string, string] => [id, name]);
  const { customer_id } = useFilters();
  return (
    <div className="toolbar filters">
      <SearchBox label={text.search} value={search} onChange={({ target }) => setSearch(target.value)} />
      {children}
      <QuerySelect name="meter" label={meterText.meter} all={text.allMeters} options={meters} />
      <DateFilter name="from" label={text.from} />
      <DateFilter name="to" label={text.to} />
      {customer_id && (
        <Button icon="close" title={text.clear} onClick={() => changeQuery({ customer: '', page: '' })}>
          {text.oneCustomer}
        </Button>
      )}
    </div>
  );
}

export function ExportLink({ name, filters }: { name: 'ledger' | 'events'; filters: object }): ReactNode {
  const { filters: text } = useText().billing;
  return (
    <a className="button" href={useBilling().exportUrl(name, filters)} download>
      <Icon name="download" /> {text.export}
    </a>
  );
}

function DateFilter({ name, label }: { name: string; label: string }): ReactNode {
  const [day, setDay] = useQueryText(name);
  return (
    <label className="date-filter">
      <span className="hint">{label}</span>
      <input
        className="input"
        type="date"
        max="2999-12-31"
        value={day}
        onChange={({ target }) => setDay(target.value)}
      />
    </label>
  );
}
