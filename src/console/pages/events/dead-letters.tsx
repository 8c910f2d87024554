import { type ReactNode, useState } from 'react';
import type { DeadLetter, EventEntry, Subscriber } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { useData } from '../../data/use-data.ts';
import { Button } from '../../parts/button.tsx';
import { Card } from '../../parts/card.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { type Column, Table, TwoLines } from '../../parts/table.tsx';
import { TaskButton } from '../../parts/task-button.tsx';
import { toast } from '../../parts/toasts.tsx';
import { stripAnsi } from '../../text/strip-ansi.ts';
import { useFormat, useText } from '../../text/use-text.ts';
import { EventDialog, EventName } from './event-details.tsx';

export function DeadLetters(): ReactNode {
  const { events: text } = useText();
  const data = useData(() => api('GET /subscribers'));
  return (
    <Loaded data={data}>
      {({ subscribers }) => {
        const failing = subscribers.filter(({ dead }) => dead > 0);
        if (failing.length > 0) return failing.map((each) => <DeadLettersOf key={each.did} subscriber={each} />);
        return (
          <div className="card">
            <Empty icon="check" title={text.noDeadLetters} hint={text.noDeadLettersHint} />
          </div>
        );
      }}
    </Loaded>
  );
}

function DeadLettersOf({ subscriber: { name, dead } }: { subscriber: Subscriber }): ReactNode {
  const { events: text, on, actions } = useText();
  const format = useFormat();
  const params = { name };
  const data = useData(() => api('GET /subscribers/:name/dead-letters', { params }), String(dead));
  const [opened, setOpened] = useState<EventEntry>();

  /** Without `seq`, these two take all. */
  async function replay(seq?: number): Promise<void> {
    const { count } = await api('POST /subscribers/:name/dead-letters/replay', { params, input: { seq } });
    toast(text.replayed(count));
  }

  function askToDiscard(seq?: number): void {
    async function run(): Promise<void> {
      const { count } = await api('POST /subscribers/:name/dead-letters/discard', { params, input: { seq } });
      toast(text.discarded(count));
    }
    const title = seq === undefined ? text.askDiscardAll : text.askDiscard;
    askFirst({ title, consequence: text.discardHint(name), label: text.discard, run });
  }

  const columns: Column<DeadLetter>[] = [
    {
      title: text.event,
      cell: (letter) => (
        <TwoLines below={letter.event.id}>
          <EventName entry={letter} onOpen={setOpened} />
        </TwoLines>
      ),
    },
    {
      title: text.error,
      cell: ({ error, failedAt }) => (
        <TwoLines below={format.dateTime(failedAt)}>
          <code className="alarming">{stripAnsi(error)}</code>
        </TwoLines>
      ),
    },
    { title: text.attempts, kind: 'number', cell: ({ attempts }) => attempts },
    {
      title: actions,
      kind: 'actions',
      cell: ({ seq, event }) => (
        <>
          <Button look="quiet" aria-label={on(text.discard, event.id)} onClick={() => askToDiscard(seq)}>
            {text.discard}
          </Button>
          <TaskButton icon="restart" aria-label={on(text.replay, event.id)} run={() => replay(seq)}>
            {text.replay}
          </TaskButton>
        </>
      ),
    },
  ];

  const title = text.deadLettersOf(name);
  const forAll = (
    <>
      <Button onClick={() => askToDiscard()}>{text.discardAll}</Button>
      <TaskButton look="primary" run={() => replay()}>
        {text.replayAll}
      </TaskButton>
    </>
  );
  return (
    <Card title={title} hint={text.deadLettersHint} actions={forAll}>
      <Loaded data={data}>
        {({ deadLetters }) => (
          <>
            <Table label={title} columns={columns} rows={deadLetters} keyOf={({ seq }) => seq} />
            {dead > deadLetters.length && <p className="card-foot hint">{text.oldestOf(deadLetters.length, dead)}</p>}
          </>
        )}
      </Loaded>
      {opened && <EventDialog entry={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}
