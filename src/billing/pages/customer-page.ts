// The shell that the React app in src/console/customer fills. The host serves its script and styles.
import { readFileSync } from 'node:fs';
import { sendHtml } from '../../http/send-html.ts';
import { BILLING_DID, CUSTOMER_PAGE_ROOT } from '../../protocol/billing.ts';
import { packageFile } from '../../protocol/package-file.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { getComponentMountPoint } from '../../sdk/component.ts';
import { env } from '../../sdk/env.ts';
import { readLogin } from '../../sdk/middlewares/credentials.ts';
import { escapeHtml } from '../../sdk/middlewares/fallback/tags.ts';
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
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${escapeHtml(env.appName)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${SERVICE_PATH}/static/console.css">
<script src="${escapeHtml(base)}/__blocklet__.js" defer></script>
<script src="${SERVICE_PATH}/static/customer.js" defer blocking="render"></script>
</head>
<body>
<div id="${CUSTOMER_PAGE_ROOT}"><noscript>This page needs JavaScript. <span lang="zh">此页面需要 JavaScript。</span></noscript></div>
</body>
</html>
`;
  // The Dashboard brings its styles in an element of its own.
  const styles: string[] = JSON.parse(readFileSync(packageFile('dist/browser/console-styles.json'), 'utf8'));
  sendHtml(res, 200, html, { logo: '', styles });
}
