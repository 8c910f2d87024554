// What the console shows only for an app on several machines.
import type { ReactNode } from 'react';
import type { HostInfo } from '../../host/console/api-types.ts';
import { useOverview } from '../data/overview.ts';
import { Badge, type Tone } from '../parts/badge.tsx';
import { Card } from '../parts/card.tsx';
import { type Column, Table, TwoLines } from '../parts/table.tsx';
import { useFormat, useText } from '../text/use-text.ts';

const TONES: Record<HostInfo['state'], Tone> = {
  healthy: 'success',
  starting: 'warning',
  draining: 'warning',
  unhealthy: 'danger',
  gone: 'neutral',
};

export function HostsCard(): ReactNode {
  const { hosts: text, components } = useText();
  const format = useFormat();
  const { cluster, now } = useOverview();
  if (!cluster) return null;

  const columns: Column<HostInfo>[] = [
    {
      title: text.name,
      cell: ({ name, isAnswering }) => (
        <TwoLines below={isAnswering && text.answering}>
          <span className="strong">{name}</span>
        </TwoLines>
      ),
    },
    {
      title: components.status,
      cell: ({ state, down }) => (
        <TwoLines below={state !== 'gone' && down.length > 0 && text.without(down.join(', '))}>
          <Badge tone={TONES[state]}>{text.states[state]}</Badge>
        </TwoLines>
      ),
    },
    {
      title: components.version,
      cell: ({ appVersion, version }) => <TwoLines below={`Blockyard ${version}`}>{appVersion}</TwoLines>,
    },
    { title: text.started, cell: ({ startedAt }) => format.dayAndTime(startedAt) },
    { title: text.lastSeen, kind: 'number', cell: ({ seenAt }) => text.ago(format.span(seenAt, now)) },
  ];
  return (
    <Card title={text.title} hint={text.hint}>
      <Table label={text.title} columns={columns} rows={cluster.hosts} keyOf={({ id }) => id} />
    </Card>
  );
}

export function ClusterWarnings(): ReactNode {
  const { hosts: text } = useText();
  const { cluster } = useOverview();
  if (!cluster) return null;
  const apart = cluster.hosts.filter(({ sharesData }) => !sharesData).map(({ name }) => name);
  const warnings = cluster.outages.map((outage) => text.outages[outage](cluster.host));
  if (apart.length > 0) warnings.push(text.apart(cluster.host, apart.join(', ')));
  return warnings.map((warning) => (
    <p key={warning} className="notice warning">
      {warning}
    </p>
  ));
}

/** Stands above states and figures, since those are not the whole app's. */
export function OneHostNote(): ReactNode {
  const { hosts: text } = useText();
  const { cluster } = useOverview();
  return cluster && <p className="notice">{text.oneHost(cluster.host)}</p>;
}
