import type { ReactNode } from 'react';
import { useOverview } from '../../data/overview.ts';
import { Page } from '../../parts/page.tsx';
import { QuerySelect } from '../../parts/query-select.tsx';
import { usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { NotFound } from '../not-found.tsx';
import { LogView } from './log-view.tsx';

export function LogsPage(): ReactNode {
  const { logs: text } = useText();
  const source = usePlace().query.get('source') ?? '';
  const sources = new Map([['blockyard', text.host]]);
  for (const { name, title } of useOverview().components) sources.set(name, title);
  if (source && !sources.has(source)) return <NotFound />;

  const choice = <QuerySelect name="source" label={text.source} all={text.all} options={[...sources]} />;
  return (
    <Page title={text.title} hint={text.hint} actions={choice}>
      <LogView key={source} source={source} />
    </Page>
  );
}
