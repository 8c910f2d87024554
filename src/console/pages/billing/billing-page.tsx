import type { ReactNode } from 'react';
import { BILLING_DID } from '../../../protocol/billing.ts';
import { TestNotice } from '../../billing/test-notice.tsx';
import { Usage } from '../../billing/usage.tsx';
import { BillingMount, type Mode, useMode } from '../../billing/use-billing.ts';
import { useOverview } from '../../data/overview.ts';
import { Output } from '../../parts/output.tsx';
import { Page, Tabs } from '../../parts/page.tsx';
import { Segments } from '../../parts/segments.tsx';
import { Empty } from '../../parts/states.tsx';
import { consoleUrl, Link, navigate, usePlace } from '../../router.tsx';
import { stripAnsi } from '../../text/strip-ansi.ts';
import { useText } from '../../text/use-text.ts';
import { NotFound } from '../not-found.tsx';
import { billingUrl, modeSearch } from './billing-url.ts';
import { CustomerDetail } from './customer-detail.tsx';
import { Customers } from './customers.tsx';
import { Ledger } from './ledger.tsx';
import { CreateMeterButton } from './meter-dialog.tsx';
import { MeterEvents } from './meter-events.tsx';
import { Meters } from './meters.tsx';

const MANIFEST_LINE = '- source: { builtin: billing }';

export function BillingPage(): ReactNode {
  const { billing: text } = useText();
  const billing = useOverview().components.find(({ did }) => did === BILLING_DID);
  if (billing?.status === 'running') {
    return (
      <BillingMount value={billing.mountPoint}>
        <BillingTabs />
      </BillingMount>
    );
  }
  return (
    <Page title={text.title} hint={text.hint}>
      <div className="card">
        {billing ? (
          <Empty icon="alert" title={text.notRunning} hint={stripAnsi(billing.reason ?? '')}>
            <Link className="button" href={consoleUrl('components', billing.name)}>
              {text.toComponent}
            </Link>
          </Empty>
        ) : (
          <Empty title={text.absent} hint={text.absentHint}>
            <Output label="blocklet.yml">{MANIFEST_LINE}</Output>
          </Empty>
        )}
      </div>
    </Page>
  );
}

function BillingTabs(): ReactNode {
  const { billing: text } = useText();
  const [, tab = '', id] = usePlace().segments;
  const mode = useMode();
  const usage = (
    <Usage>
      <Empty title={text.meters.none} hint={text.meters.noneHint}>
        <CreateMeterButton />
      </Empty>
    </Usage>
  );
  const tabs = [
    { segment: '', title: text.usage.title, content: usage },
    { segment: 'customers', title: text.customers.title, content: id ? <CustomerDetail id={id} /> : <Customers /> },
    { segment: 'ledger', title: text.ledger.title, content: <Ledger /> },
    { segment: 'events', title: text.events.title, content: <MeterEvents /> },
    { segment: 'meters', title: text.meters.title, content: <Meters /> },
  ];
  const current = tabs.find(({ segment }) => segment === tab);
  if (!current) return <NotFound />;

  // The ids in an address mean nothing in the other mode.
  const changeMode = (next: Mode): void => void (next === mode || navigate(billingUrl(next, [tab])));
  const modes = <Segments label={text.mode} titles={text.modes} value={mode} onChange={changeMode} />;
  return (
    <Page title={text.title} hint={text.hint} actions={modes}>
      <TestNotice />
      <Tabs label={text.title} base={consoleUrl('billing')} search={modeSearch(mode)} tabs={tabs} current={tab} />
      {/* The key drops what has been loaded, so that nothing of one mode or customer shows under another. */}
      <div key={`${mode} ${id}`} className="page">
        {current.content}
      </div>
    </Page>
  );
}
