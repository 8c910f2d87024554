import type { ReactNode } from 'react';
import type { EventCatalogue } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { type Data, useData } from '../../data/use-data.ts';
import { Loaded } from '../../parts/states.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { consoleUrl, Link } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';

const POLL_MS = 30_000;

export function useCatalogue(): Data<EventCatalogue> {
  return useData(() => api('GET /events/catalogue'), '', POLL_MS);
}

export function Catalogue(): ReactNode {
  const { events: text } = useText();
  const data = useCatalogue();
  const columns: Column<EventCatalogue['events'][number]>[] = [
    {
      title: text.type,
      cell: ({ type }) => (
        <Link className="row-name" href={`${consoleUrl('events')}?${new URLSearchParams({ type })}`}>
          <code>{type}</code>
        </Link>
      ),
    },
    { title: text.source, cell: ({ source }) => data.value?.sources.find(({ did }) => did === source)?.title },
    { title: text.description, cell: ({ description }) => <span className="muted">{description}</span> },
  ];
  return (
    <div className="card">
      <Loaded data={data}>
        {({ events }) => (
          <Table label={text.catalogue} columns={columns} rows={events} keyOf={({ source, type }) => source + type} />
        )}
      </Loaded>
    </div>
  );
}
