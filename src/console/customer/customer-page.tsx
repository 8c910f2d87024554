import { type ReactNode, useEffect } from 'react';
import { Dashboard, useLocale, useMeta, useSession } from '../../ui/index.ts';
import { isLocalPath } from '../../ui/navigation/match-path.ts';
import { BalanceTiles } from '../billing/balance-tiles.tsx';
import { Grants } from '../billing/grants.tsx';
import { CustomerLedger } from '../billing/ledger-table.tsx';
import { TestNotice } from '../billing/test-notice.tsx';
import { Usage } from '../billing/usage.tsx';
import { BillingMount, useBilling, useMode } from '../billing/use-billing.ts';
import { Failure } from '../data/failure.ts';
import { useData } from '../data/use-data.ts';
import { Card } from '../parts/card.tsx';
import { LockedOut } from '../parts/connection-notices.tsx';
import { CrashGuard } from '../parts/crash-guard.tsx';
import { Page, ProductName } from '../parts/page.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { useText } from '../text/use-text.ts';

export function CustomerPage(): ReactNode {
  const { locale } = useLocale();
  const { prefix = '/', appName, appLogo } = useMeta();
  const mode = useMode();
  useEffect(() => {
    document.documentElement.lang = locale;
  }, [locale]);

  return (
    <Dashboard
      className="customer-page"
      // The page's policy allows no picture from another site.
      meta={{ appLogo: isLocalPath(String(appLogo)) ? appLogo : undefined }}
      links={() => []}
      headerProps={{ hideNavMenu: false }}
      fallbackUrl={null}
      invalidPathFallback={null}
    >
      <div className="console">
        <div className="page">
          <CrashGuard key={mode}>
            <ProductName value={appName}>
              <BillingMount value={prefix}>
                <OwnCredit />
              </BillingMount>
            </ProductName>
          </CrashGuard>
        </div>
      </div>
    </Dashboard>
  );
}

function OwnCredit(): ReactNode {
  const { own: text, customers } = useText().billing;
  const { call } = useBilling();
  const data = useData(() => call('GET /me'), useSession().user?.did);
  if (data.error instanceof Failure && data.error.status === 401) return <LockedOut failure="unauthenticated" />;

  return (
    <Page title={text.title} hint={text.hint}>
      <TestNotice />
      <Loaded data={data}>
        {({ customer, balances }) =>
          customer ? (
            // Someone else may sign in from another tab.
            <div key={customer.id} className="page">
              <BalanceTiles balances={balances} />
              <Usage customerId={customer.id} />
              <Grants customerId={customer.id} />
              <Card title={text.history}>
                <CustomerLedger customerId={customer.id} />
              </Card>
            </div>
          ) : (
            <div className="card">
              <Empty title={customers.noCredit} hint={text.noneHint} />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
