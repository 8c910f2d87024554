import type { ReactNode } from 'react';
import type { ComponentInfo } from '../../../host/console/api-types.ts';
import { useOverview } from '../../data/overview.ts';
import { Empty } from '../../parts/states.tsx';
import { type Column, Table, TwoLines } from '../../parts/table.tsx';
import { consoleUrl, Link } from '../../router.tsx';
import { NO_VALUE } from '../../text/format.ts';
import { stripAnsi } from '../../text/strip-ansi.ts';
import { useFormat, useText } from '../../text/use-text.ts';
import { Controls } from './controls.tsx';
import { StatusBadge } from './status-badge.tsx';

export function ComponentTable({ hasControls }: { hasControls?: boolean }): ReactNode {
  const { components: text, charts, actions } = useText();
  const format = useFormat();
  const { components, now } = useOverview();

  const columns: Column<ComponentInfo>[] = [
    {
      title: text.name,
      cell: ({ name, title, mountPoint, kind }) => (
        <TwoLines below={[mountPoint, text.kinds[kind]].filter(Boolean).join(' · ')}>
          <Link className="row-name" href={consoleUrl('components', name)}>
            {title}
          </Link>
        </TwoLines>
      ),
    },
    {
      title: text.status,
      cell: ({ status, reason }) => (
        <TwoLines below={reason && stripAnsi(reason)}>
          <StatusBadge status={status} />
        </TwoLines>
      ),
    },
    {
      title: text.uptime,
      kind: 'number',
      cell: ({ startedAt }) => (startedAt ? format.span(startedAt, now) : NO_VALUE),
    },
    { title: charts.memory, kind: 'number', cell: ({ memoryBytes }) => format.bytes(memoryBytes) },
    { title: text.requests, kind: 'number', cell: ({ requests }) => format.count(requests) },
    { title: charts.errors, kind: 'number', cell: ({ errors }) => format.count(errors) },
  ];
  if (hasControls) columns.push({ title: actions, kind: 'actions', cell: (row) => <Controls component={row} /> });

  const empty = <Empty title={text.none} hint={text.noneHint} />;
  return <Table label={text.title} columns={columns} rows={components} keyOf={({ did }) => did} empty={empty} />;
}
