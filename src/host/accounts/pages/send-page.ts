// Every page is the same shell, which the script in browser/ fills from the JSON API.
import type { ServerResponse } from 'node:http';
import { sendHtml } from '../../../http/send-html.ts';
import { mergeNavigation } from '../../../manifest/navigation.ts';
import { SERVICE_PATH } from '../../../protocol/service.ts';
import type { AppState } from '../../app-state.ts';
import { logoUrl } from '../../gateway/service-routes.ts';
import { escapeHtml } from '../../http/escape-html.ts';
import { inlineJson } from '../../http/inline-json.ts';
import { chooseLocale } from './choose-locale.ts';
import type { Locale } from './locales.ts';
import { PAGE_DATA_ID, type PageData, type PageName } from './page-data.ts';

const NEEDS_SCRIPT: Record<Locale, string> = {
  en: 'This page needs JavaScript. Turn it on, then reload.',
  zh: '此页面需要 JavaScript。请启用后刷新。',
};

export function sendPage(res: ServerResponse, page: PageName, query: URLSearchParams, { app, env }: AppState): void {
  const data: PageData = {
    page,
    locale: chooseLocale(query, res.req.headers),
    appName: env.appName,
    appLogo: logoUrl(app),
    navigation: page === 'profile' ? mergeNavigation(app).filter(({ section }) => section?.includes('userCenter')) : [],
  };
  // These two show the picture that the user chose.
  const images = page === 'profile' || page === 'noAccess' ? ['https:'] : [];
  sendHtml(res, page === 'noAccess' ? 403 : 200, shellOf(data), { logo: data.appLogo, images });
}

function shellOf(data: PageData): string {
  return `<!doctype html>
<html lang="${data.locale}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${escapeHtml(data.appName)}</title>
<link rel="icon" href="${escapeHtml(data.appLogo || 'data:,')}">
<script type="application/json" id="${PAGE_DATA_ID}">${inlineJson(data)}</script>
<link rel="stylesheet" href="${SERVICE_PATH}/static/accounts.css">
<script src="${SERVICE_PATH}/static/accounts.js"></script>
</head>
<body>
<noscript><main class="task"><p class="card">${NEEDS_SCRIPT[data.locale]}</p></main></noscript>
</body>
</html>
`;
}
