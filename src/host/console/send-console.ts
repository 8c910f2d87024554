// The shell that the React app in src/console fills.
import { sendDashboardPage } from '../../http/send-dashboard-page.ts';
import { mergeNavigation } from '../../manifest/navigation.ts';
import { chooseLocale } from '../accounts/pages/choose-locale.ts';
import { logoUrl } from '../gateway/service-routes.ts';
import type { RouteRequest } from '../http/route.ts';
import { CONSOLE_PAGE } from './api-types.ts';

export function sendConsole({ req, res, query, state: { app, env } }: RouteRequest): void {
  const appLogo = logoUrl(app);
  // The app's user menu, but not its colours or languages, which the console may not suit.
  const navigation = mergeNavigation(app).filter(({ section }) => section?.includes('sessionManager'));
  sendDashboardPage(res, {
    locale: chooseLocale(query, req.headers),
    title: env.appName,
    icon: appLogo,
    data: { id: CONSOLE_PAGE.metaId, value: { appName: env.appName, appLogo, navigation } },
    rootId: CONSOLE_PAGE.rootId,
    script: 'console.js',
  });
}
