import type { ReactNode } from 'react';
import type { ComponentInfo } from '../../../host/console/api-types.ts';
import { Icon } from '../../parts/icon.tsx';
import { Page, Tabs } from '../../parts/page.tsx';
import { consoleUrl } from '../../router.tsx';
import { stripAnsi } from '../../text/strip-ansi.ts';
import { useText } from '../../text/use-text.ts';
import { OneHostNote } from '../hosts.tsx';
import { LogView } from '../logs/log-view.tsx';
import { NotFound } from '../not-found.tsx';
import { ComponentSettings } from '../settings/settings-page.tsx';
import { ComponentSummary } from './component-summary.tsx';
import { Controls } from './controls.tsx';
import { StatusBadge } from './status-badge.tsx';

export function ComponentPage({ component, tab }: { component: ComponentInfo; tab: string }): ReactNode {
  const text = useText();
  const { name, title, version, status, reason, mountPoint } = component;
  const tabs = [
    { segment: '', title: text.overview.title, content: <ComponentSummary component={component} /> },
    { segment: 'logs', title: text.logs.title, content: <LogView source={name} /> },
    { segment: 'settings', title: text.settings.title, content: <ComponentSettings component={name} /> },
  ];
  const current = tabs.find(({ segment }) => segment === tab);
  if (!current) return <NotFound />;

  const actions = (
    <>
      {mountPoint && status === 'running' && (
        <a className="button" href={mountPoint}>
          {text.components.open} <Icon name="open" />
        </a>
      )}
      <Controls component={component} />
    </>
  );
  return (
    <Page title={title} badge={<StatusBadge status={status} />} hint={`${name} ${version}`} actions={actions}>
      {reason && <p className={status === 'error' ? 'notice danger' : 'notice'}>{stripAnsi(reason)}</p>}
      <Tabs label={title} base={consoleUrl('components', name)} tabs={tabs} current={tab} />
      {tab === '' && <OneHostNote />}
      {current.content}
    </Page>
  );
}
