import type { ReactNode } from 'react';
import { Page } from '../parts/page.tsx';
import { consoleUrl, Link } from '../router.tsx';
import { useText } from '../text/use-text.ts';

export function NotFound(): ReactNode {
  const text = useText();
  return (
    <Page title={text.notFound} hint={text.notFoundHint}>
      <p>
        <Link className="button" href={consoleUrl()}>
          {text.toOverview}
        </Link>
      </p>
    </Page>
  );
}
