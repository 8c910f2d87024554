// The page at billing's mount point, where a user sees their own credit.
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { CUSTOMER_PAGE_ROOT } from '../../protocol/billing.ts';
import { CustomerPage } from './customer-page.tsx';

const root = createRoot(document.getElementById(CUSTOMER_PAGE_ROOT) as HTMLElement);

// At once, so that the first paint is in the user's theme.
flushSync(() => root.render(<CustomerPage />));
