import { type ReactNode, useState } from 'react';
import type { EventEntry } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import type { Data } from '../../data/use-data.ts';
import { useStream } from '../../data/use-stream.ts';
import { Button } from '../../parts/button.tsx';
import { QuerySelect } from '../../parts/query-select.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { StreamBadge } from '../../parts/stream-badge.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { usePlace } from '../../router.tsx';
import { useFormat, useText } from '../../text/use-text.ts';
import { useCatalogue } from './catalogue.tsx';
import { EventDialog, EventName } from './event-details.tsx';

const MAX_EVENTS = 100;

export function EventStream(): ReactNode {
  const { events: text } = useText();
  const format = useFormat();
  const type = usePlace().query.get('type') ?? '';
  const types = useCatalogue().value?.events.map((event): [string, string] => [event.type, event.type]) ?? [];
  /** Newest first. */
  const [data, setData] = useState<Data<EventEntry[]>>({});
  // A pause holds for one filter, so choosing another shows its events.
  const [pausedAt, setPausedAt] = useState<string>();
  const [opened, setOpened] = useState<EventEntry>();
  const isPaused = pausedAt === type;

  const state = useStream('GET /events/stream', {
    key: type,
    isPaused,
    async query(signal) {
      try {
        const { events } = await api('GET /events', { input: { type, limit: MAX_EVENTS } });
        if (!signal.aborted) setData({ value: events.toReversed() });
        return { type, after: events.at(-1)?.seq ?? 0 };
      } catch (error) {
        if (!signal.aborted) setData(({ value }) => ({ value, error }));
        throw error;
      }
    },
    on: {
      events: (added) =>
        setData(({ value = [] }) => ({ value: [...added.toReversed(), ...value].slice(0, MAX_EVENTS) })),
    },
  });
  if (pausedAt !== undefined && !isPaused) setPausedAt(undefined);

  const columns: Column<EventEntry>[] = [
    { title: text.type, cell: (entry) => <EventName entry={entry} onOpen={setOpened} /> },
    { title: text.source, cell: ({ sourceName }) => sourceName },
    { title: text.id, cell: ({ event }) => <code className="muted clamped">{event.id}</code> },
    { title: text.time, kind: 'number', cell: ({ event }) => format.dateTime(event.time) },
  ];

  const empty = <Empty title={text.none} hint={text.noneHint} />;
  return (
    <div className="card">
      <div className="toolbar">
        <QuerySelect name="type" label={text.type} all={text.allTypes} options={types} />
        <StreamBadge state={state} />
        <Button icon={isPaused ? 'play' : 'pause'} onClick={() => setPausedAt(isPaused ? undefined : type)}>
          {isPaused ? text.resume : text.pause}
        </Button>
      </div>
      <Loaded data={data}>
        {(events) => (
          <Table label={text.latest} columns={columns} rows={events} keyOf={({ seq }) => seq} empty={empty} />
        )}
      </Loaded>
      {opened && <EventDialog entry={opened} onClose={() => setOpened(undefined)} />}
    </div>
  );
}
