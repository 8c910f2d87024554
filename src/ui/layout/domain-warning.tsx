import { type ReactNode, useState } from 'react';
import { Modal } from '../parts/modal.tsx';
import { readStored, writeStored } from '../state/storage.ts';
import { useInBrowser } from '../state/store.ts';
import { hostnameOf, isForeignDomain, isLocalHost } from './domains.ts';
import type { Layout } from './use-layout.ts';

const DISMISSED = 'blockyard-domain-accepted';

/** Shown once in a tab. */
export function DomainWarning({ layout: { meta, text } }: { layout: Layout }): ReactNode {
  const [isDismissed, setDismissed] = useState(false);
  const domain = useInBrowser(() => (readStored('sessionStorage', DISMISSED) ? undefined : location.hostname));
  if (isDismissed || !domain || !isForeignDomain(domain, meta)) return null;
  const own = hostnameOf(meta.appUrl ?? '');
  const dismiss = (): void => {
    writeStored('sessionStorage', DISMISSED, '1');
    setDismissed(true);
  };
  return (
    <Modal className="by-warning" label={text.domainTitle} onClose={dismiss}>
      <h2>{text.domainTitle}</h2>
      <p>{text.domainWarning(domain)}</p>
      <div className="by-warning-actions">
        <button type="button" className="by-action" onClick={(event) => event.currentTarget.closest('dialog')?.close()}>
          {text.stay}
        </button>
        {!isLocalHost(own) && (
          <a className="by-action by-action-primary" href={meta.appUrl}>
            {text.goTo(own)}
          </a>
        )}
      </div>
    </Modal>
  );
}
