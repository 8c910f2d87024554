import { type ReactNode, useEffect, useRef } from 'react';
import { Dashboard, type NavLink, useLocale } from '../ui/index.ts';
import { api, connection } from './data/api.ts';
import { OverviewContext } from './data/overview.ts';
import { useData } from './data/use-data.ts';
import { NotFound } from './pages/not-found.tsx';
import { Confirmation, dropQuestion } from './parts/confirm.tsx';
import { LockedOut, OfflineBanner } from './parts/connection-notices.tsx';
import { CrashGuard } from './parts/crash-guard.tsx';
import { Loaded } from './parts/states.tsx';
import { Toasts } from './parts/toasts.tsx';
import { consoleUrl, usePlace } from './router.tsx';
import { SECTIONS } from './sections.ts';
import { useText } from './text/use-text.ts';

export function Console(): ReactNode {
  const text = useText();
  const { locale } = useLocale();
  const { segments } = usePlace();
  const overview = useData(() => api('GET /overview'));
  const failure = connection.useValue();
  const page = useRef<HTMLDivElement>(null);
  const path = segments.join('/');
  const shownPath = useRef(path);

  useEffect(() => {
    document.documentElement.lang = locale;
  }, [locale]);

  // What a browser does when it loads a page. A tab keeps the focus, so that the next one is a key press away.
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    dropQuestion();
    if (!document.activeElement?.closest('.tabs')) page.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  const section = SECTIONS.find(({ segment }) => segment === (segments[0] ?? ''));
  const Page = section?.Page ?? NotFound;
  const links = SECTIONS.map(
    (each): NavLink => ({
      title: each.title(text),
      url: consoleUrl(each.segment),
      icon: each.icon,
      active: each === section,
    }),
  );
  const isLockedOut = failure === 'unauthenticated' || failure === 'forbidden';
  return (
    <Dashboard links={() => links} fallbackUrl={null} invalidPathFallback={null}>
      <div className="console">
        {failure === 'offline' && overview.value && <OfflineBanner />}
        <div ref={page} className="page" tabIndex={-1}>
          {isLockedOut ? (
            <LockedOut failure={failure} />
          ) : (
            <CrashGuard key={section?.segment}>
              <Loaded data={overview}>
                {(value) => (
                  <OverviewContext value={value}>
                    <Page />
                  </OverviewContext>
                )}
              </Loaded>
              <Confirmation />
            </CrashGuard>
          )}
        </div>
        <Toasts />
      </div>
    </Dashboard>
  );
}
