import type { ReactNode } from 'react';
import type { Subscriber } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { useOverview } from '../../data/overview.ts';
import { useData } from '../../data/use-data.ts';
import { Badge } from '../../parts/badge.tsx';
import { Button } from '../../parts/button.tsx';
import { Card } from '../../parts/card.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { toast } from '../../parts/toasts.tsx';
import { consoleUrl, Link } from '../../router.tsx';
import { NO_VALUE } from '../../text/format.ts';
import { useFormat, useText } from '../../text/use-text.ts';

export function Subscribers(): ReactNode {
  const { events: text, on, actions } = useText();
  const format = useFormat();
  const { now } = useOverview();
  const data = useData(() => api('GET /subscribers'));

  function askToDiscard({ name }: Subscriber): void {
    async function run(): Promise<void> {
      const { count } = await api('POST /subscribers/:name/backlog/discard', { params: { name } });
      toast(text.discarded(count));
    }
    askFirst({ title: text.askDiscardBacklog, consequence: text.discardHint(name), label: text.discard, run });
  }

  const columns: Column<Subscriber>[] = [
    { title: text.subscriber, cell: ({ name }) => <span className="strong">{name}</span> },
    {
      title: text.connection,
      cell: ({ isConnected }) => (
        <Badge tone={isConnected ? 'success' : 'neutral'}>{isConnected ? text.connected : text.disconnected}</Badge>
      ),
    },
    { title: text.waiting, kind: 'number', cell: ({ waiting }) => format.count(waiting) },
    { title: text.lag, kind: 'number', cell: ({ oldestAt }) => (oldestAt ? format.span(oldestAt, now) : NO_VALUE) },
    { title: text.retrying, kind: 'number', cell: ({ retrying }) => format.count(retrying) },
    {
      title: text.deadLetters,
      kind: 'number',
      cell: ({ dead }) =>
        dead > 0 ? (
          <Link className="alarming" href={consoleUrl('events', 'dead-letters')}>
            {format.count(dead)}
          </Link>
        ) : (
          0
        ),
    },
    {
      title: actions,
      kind: 'actions',
      cell: (row) =>
        row.waiting > 0 && (
          <Button look="quiet" aria-label={on(text.discardBacklog, row.name)} onClick={() => askToDiscard(row)}>
            {text.discardBacklog}
          </Button>
        ),
    },
  ];

  const empty = <Empty title={text.noSubscribers} />;
  return (
    <Card title={text.subscribers} hint={text.subscribersHint}>
      <Loaded data={data}>
        {({ subscribers }) => (
          <Table label={text.subscribers} columns={columns} rows={subscribers} keyOf={({ did }) => did} empty={empty} />
        )}
      </Loaded>
    </Card>
  );
}
