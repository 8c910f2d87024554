import { type ReactNode, useEffect } from 'react';
import { useSession } from '../../ui/index.ts';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';
import { dropQuestion } from './confirm.tsx';
import { Page } from './page.tsx';
import { Empty } from './states.tsx';

export function OfflineBanner(): ReactNode {
  const text = useText();
  return (
    <p className="notice warning banner" role="alert">
      <span className="strong">{text.failures.offline}</span> {text.offlineHint}
    </p>
  );
}

/** Takes the place of the page, so that nothing stays on show for someone who may no longer see it. */
export function LockedOut({ failure }: { failure: 'unauthenticated' | 'forbidden' }): ReactNode {
  const text = useText();
  const { login, refresh } = useSession();
  // The header follows: now, and again when a sign-in in another tab brings the page back.
  useEffect(() => {
    dropQuestion();
    void refresh();
    return () => void refresh();
  }, [refresh]);

  return (
    <Page title={text.noAccess}>
      <div className="card" role="alert">
        <Empty icon="alert" title={text.failures[failure]}>
          {failure === 'unauthenticated' ? (
            <Button look="primary" onClick={() => login()}>
              {text.signIn}
            </Button>
          ) : (
            <a className="button" href="/">
              {text.toApp}
            </a>
          )}
        </Empty>
      </div>
    </Page>
  );
}
