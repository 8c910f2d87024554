// The shell that the React app in src/console fills.
import { readFileSync } from 'node:fs';
import { sendHtml } from '../../http/send-html.ts';
import { mergeNavigation } from '../../manifest/navigation.ts';
import { packageFile } from '../../protocol/package-file.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { chooseLocale } from '../accounts/pages/choose-locale.ts';
import { logoUrl } from '../gateway/service-routes.ts';
import { escapeHtml } from '../http/escape-html.ts';
import { inlineJson } from '../http/inline-json.ts';
import type { RouteRequest } from '../http/route.ts';
import { CONSOLE_PAGE } from './api-types.ts';

export function sendConsole({ req, res, query, state: { app, env } }: RouteRequest): void {
  const appLogo = logoUrl(app);
  // The app's user menu, but not its colours or languages, which the console may not suit.
  const navigation = mergeNavigation(app).filter(({ section }) => section?.includes('sessionManager'));
  const meta = { appName: env.appName, appLogo, navigation };
  const html = `<!doctype html>
<html lang="${chooseLocale(query, req.headers)}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${escapeHtml(env.appName)}</title>
<link rel="icon" href="${escapeHtml(appLogo || 'data:,')}">
<script type="application/json" id="${CONSOLE_PAGE.metaId}">${inlineJson(meta)}</script>
<link rel="stylesheet" href="${SERVICE_PATH}/static/console.css">
<script src="${SERVICE_PATH}/static/console.js" defer blocking="render"></script>
</head>
<body>
<div id="${CONSOLE_PAGE.rootId}"><noscript>The console needs JavaScript. <span lang="zh">控制台需要 JavaScript。</span></noscript></div>
</body>
</html>
`;
  // The Dashboard brings its styles in an element of its own.
  const styles: string[] = JSON.parse(readFileSync(packageFile('dist/browser/console-styles.json'), 'utf8'));
  // No user's picture is allowed, since it would tell its site when an admin looks.
  sendHtml(res, 200, html, { logo: appLogo, styles });
}
