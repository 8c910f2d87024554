import type { ReactNode } from 'react';
import { Page, Tabs } from '../../parts/page.tsx';
import { consoleUrl, usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { NotFound } from '../not-found.tsx';
import { Catalogue } from './catalogue.tsx';
import { DeadLetters } from './dead-letters.tsx';
import { EventStream } from './event-stream.tsx';
import { Subscribers } from './subscribers.tsx';

export function EventsPage(): ReactNode {
  const { events: text } = useText();
  const [, tab = ''] = usePlace().segments;
  const tabs = [
    { segment: '', title: text.stream, content: <EventStream /> },
    { segment: 'subscribers', title: text.subscribers, content: <Subscribers /> },
    { segment: 'dead-letters', title: text.deadLetters, content: <DeadLetters /> },
    { segment: 'catalogue', title: text.catalogue, content: <Catalogue /> },
  ];
  const current = tabs.find(({ segment }) => segment === tab);
  if (!current) return <NotFound />;
  return (
    <Page title={text.title} hint={text.hint}>
      <Tabs label={text.title} base={consoleUrl('events')} tabs={tabs} current={tab} />
      {current.content}
    </Page>
  );
}
