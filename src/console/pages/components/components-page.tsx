import type { ReactNode } from 'react';
import { useOverview } from '../../data/overview.ts';
import { Page } from '../../parts/page.tsx';
import { usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { OneHostNote } from '../hosts.tsx';
import { NotFound } from '../not-found.tsx';
import { ComponentPage } from './component-page.tsx';
import { ComponentTable } from './component-table.tsx';

export function ComponentsPage(): ReactNode {
  const { components: text } = useText();
  const [, name, tab = ''] = usePlace().segments;
  const component = useOverview().components.find((each) => each.name === name);
  if (component) return <ComponentPage key={name} component={component} tab={tab} />;
  if (name !== undefined) return <NotFound />;
  return (
    <Page title={text.title} hint={text.hint}>
      <OneHostNote />
      <div className="card">
        <ComponentTable hasControls />
      </div>
    </Page>
  );
}
