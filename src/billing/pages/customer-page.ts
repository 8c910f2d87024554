// The shell that the React app in src/console/customer fills. The host serves its script and styles.
import { escapeHtml } from '../../http/escape-html.ts';
import { sendDashboardPage } from '../../http/send-dashboard-page.ts';
import { BILLING_DID, CUSTOMER_PAGE_ROOT } from '../../protocol/billing.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { getComponentMountPoint } from '../../sdk/component.ts';
import { env } from '../../sdk/env.ts';
import { readLogin } from '../../sdk/middlewares/credentials.ts';
import type { BillingRequest, Route } from '../api/route.ts';

export const CUSTOMER_PAGE_ROUTE: Route = { method: 'GET', path: '/', access: 'public', handle: sendCustomerPage };

function sendCustomerPage({ req, res }: BillingRequest<undefined>): void {
  const base = getComponentMountPoint(BILLING_DID).replace(/\/$/, '');
  const login = readLogin(req);
  if (!login || !('did' in login)) {
    const location = `${SERVICE_PATH}/login?redirect=${encodeURIComponent(base + req.url)}`;
    res.writeHead(302, { location, 'cache-control': 'no-store', 'content-length': 0 }).end();
    return;
  }
  sendDashboardPage(res, {
    locale: 'en',
    title: env.appName,
    icon: '',
    rootId: CUSTOMER_PAGE_ROOT,
    before: `<script src="${escapeHtml(base)}/__blocklet__.js" defer></script>`,
    script: 'customer.js',
  });
}
