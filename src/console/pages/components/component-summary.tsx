import type { ReactNode } from 'react';
import type { ComponentInfo } from '../../../host/console/api-types.ts';
import { Activity } from '../../charts/activity.tsx';
import { useOverview } from '../../data/overview.ts';
import { Card } from '../../parts/card.tsx';
import { Facts } from '../../parts/facts.tsx';
import { Output } from '../../parts/output.tsx';
import { NO_VALUE } from '../../text/format.ts';
import { stripAnsi } from '../../text/strip-ansi.ts';
import { useFormat, useText } from '../../text/use-text.ts';

export function ComponentSummary({ component }: { component: ComponentInfo }): ReactNode {
  const { components: text, overview } = useText();
  const format = useFormat();
  const { now } = useOverview();
  const { startedAt, lastFailure } = component;
  return (
    <>
      <Facts
        look="tiles"
        facts={[
          [text.uptime, startedAt ? format.span(startedAt, now) : NO_VALUE],
          [overview.requests, format.count(component.requests)],
          [overview.errors, format.count(component.errors)],
          [overview.memory, format.bytes(component.memoryBytes)],
        ]}
      />
      {lastFailure && (
        <Card title={text.lastFailure} hint={format.dateTime(lastFailure.time)}>
          <Output label={text.lastFailure}>{stripAnsi([lastFailure.message, ...lastFailure.stderr].join('\n'))}</Output>
        </Card>
      )}
      <Activity component={component.name} />
      <Card title={text.details}>
        <Facts
          look="list"
          facts={[
            [text.kind, text.kinds[component.kind]],
            [text.mountPoint, component.mountPoint || NO_VALUE],
            [text.version, component.version],
            [text.restarts, format.count(component.restarts)],
            [text.pid, component.pid ?? NO_VALUE],
            [text.port, component.port ?? NO_VALUE],
            ['DID', component.did],
            [text.dataDir, component.dataDir],
          ]}
        />
      </Card>
    </>
  );
}
