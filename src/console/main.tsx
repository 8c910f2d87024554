import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { CONSOLE_PAGE } from '../host/console/api-types.ts';
import { type BlockletMeta, UiProvider } from '../ui/index.ts';
import { Console } from './console.tsx';
import { Link } from './router.tsx';

const meta: BlockletMeta = JSON.parse(document.getElementById(CONSOLE_PAGE.metaId)?.textContent ?? '{}');
const root = createRoot(document.getElementById(CONSOLE_PAGE.rootId) as HTMLElement);

// At once, so that the first paint is in the user's theme.
flushSync(() =>
  root.render(
    <UiProvider meta={meta} link={Link}>
      <Console />
    </UiProvider>,
  ),
);
