import type { ReactNode } from 'react';
import { api } from '../../data/api.ts';
import { useOverview } from '../../data/overview.ts';
import { useData } from '../../data/use-data.ts';
import { Card } from '../../parts/card.tsx';
import { Page } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { useText } from '../../text/use-text.ts';
import { SettingTable } from './setting-table.tsx';

/** Of every component, and of the app's own manifest. */
export function SettingsPage(): ReactNode {
  const { settings: text } = useText();
  const { name: appName, components } = useOverview();
  const data = useData(() => api('GET /settings'));
  return (
    <Page title={text.title} hint={text.hint}>
      <Loaded data={data}>
        {({ settings }) => {
          const owners = [...new Set(settings.map(({ component }) => component))];
          if (owners.length === 0) {
            return (
              <div className="card">
                <SettingTable settings={[]} />
              </div>
            );
          }
          return owners.map((owner) => (
            <Card key={owner} title={components.find(({ name }) => name === owner)?.title ?? appName}>
              <SettingTable settings={settings.filter(({ component }) => component === owner)} />
            </Card>
          ));
        }}
      </Loaded>
    </Page>
  );
}

export function ComponentSettings({ component }: { component: string }): ReactNode {
  const { settings: text } = useText();
  const data = useData(() => api('GET /settings', { input: { component } }), component);
  return (
    <Card title={text.title} hint={text.hint}>
      <Loaded data={data}>{({ settings }) => <SettingTable settings={settings} />}</Loaded>
    </Card>
  );
}
