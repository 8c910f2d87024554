// Every page is the same shell, which the script in browser/ fills from the JSON API.
import type { ServerResponse } from 'node:http';
import { pageShell, STATIC_PATH } from '../../../http/page-shell.ts';
import { sendHtml } from '../../../http/send-html.ts';
import { mergeNavigation } from '../../../manifest/navigation.ts';
import type { AppState } from '../../app-state.ts';
import { logoUrl } from '../../gateway/service-routes.ts';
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
  return pageShell({
    locale: data.locale,
    title: data.appName,
    icon: data.appLogo,
    data: { id: PAGE_DATA_ID, value: data },
    styleSheet: 'accounts.css',
    scripts: `<script src="${STATIC_PATH}/accounts.js"></script>`,
    body: `<noscript><main class="task"><p class="card">${NEEDS_SCRIPT[data.locale]}</p></main></noscript>`,
  });
}
