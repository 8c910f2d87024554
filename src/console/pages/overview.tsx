import type { ReactNode } from 'react';
import { Activity } from '../charts/activity.tsx';
import { api } from '../data/api.ts';
import { useOverview } from '../data/overview.ts';
import { useData } from '../data/use-data.ts';
import { Badge } from '../parts/badge.tsx';
import { Card } from '../parts/card.tsx';
import { Facts } from '../parts/facts.tsx';
import { Icon } from '../parts/icon.tsx';
import { Page } from '../parts/page.tsx';
import { consoleUrl, Link } from '../router.tsx';
import { useFormat, useText } from '../text/use-text.ts';
import { ComponentTable } from './components/component-table.tsx';
import { ClusterWarnings, HostsCard, OneHostNote } from './hosts.tsx';

const DEAD_LETTER_POLL_MS = 10_000;

export function OverviewPage(): ReactNode {
  const { overview: text, ...common } = useText();
  const format = useFormat();
  const { host, now, components, cluster, ...app } = useOverview();
  const hasSickHost = cluster?.hosts.some(({ state, sharesData }) => state === 'unhealthy' || !sharesData);
  const healthy = app.healthy && !hasSickHost && !cluster?.outages.length;
  const total = (field: 'requests' | 'errors' | 'memoryBytes') =>
    components.reduce((sum, component) => sum + (component[field] ?? 0), 0);
  const running = components.filter(({ status }) => status === 'running');

  return (
    <Page
      title={text.title}
      badge={<Badge tone={healthy ? 'success' : 'danger'}>{healthy ? text.healthy : text.unhealthy}</Badge>}
      hint={text.host(host.version, host.nodeVersion, format.span(host.startedAt, now))}
      actions={
        <a className="button" href="/">
          {common.toApp} <Icon name="open" />
        </a>
      }
    >
      <ClusterWarnings />
      <DeadLetterNotices />
      <HostsCard />
      <OneHostNote />
      <Facts
        look="tiles"
        facts={[
          [text.running, `${running.length} / ${components.length}`],
          [text.requests, format.count(total('requests'))],
          [text.errors, format.count(total('errors'))],
          [text.memory, format.bytes(host.memoryBytes + total('memoryBytes'))],
        ]}
      />
      <Activity />
      <Card title={common.components.title}>
        <ComponentTable />
      </Card>
    </Page>
  );
}

function DeadLetterNotices(): ReactNode {
  const { overview: text } = useText();
  const { value } = useData(() => api('GET /subscribers'), '', DEAD_LETTER_POLL_MS);
  return value?.subscribers
    .filter(({ dead }) => dead > 0)
    .map(({ name, dead }) => (
      <p key={name} className="notice warning">
        {text.deadLetters(dead, name)} <Link href={consoleUrl('events', 'dead-letters')}>{text.review}</Link>
      </p>
    ));
}
