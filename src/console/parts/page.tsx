import { createContext, type ReactNode, useContext, useEffect } from 'react';
import { Link } from '../router.tsx';
import { useText } from '../text/use-text.ts';

interface PageProps {
  title: string;
  /** Beside the title. */
  badge?: ReactNode;
  hint?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** What follows a page's title in the browser's tab, where that is not the console. */
export const ProductName = createContext<string | undefined>(undefined);

export function Page({ title, badge, hint, actions, children }: PageProps): ReactNode {
  const text = useText();
  const product = useContext(ProductName) ?? text.console;
  useEffect(() => {
    document.title = `${title} · ${product}`;
  }, [title, product]);

  return (
    <>
      <div className="page-head">
        <div>
          <div className="row">
            <h1>{title}</h1>
            {badge}
          </div>
          {hint && <p className="muted">{hint}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </>
  );
}

interface TabsProps {
  label: string;
  /** The address of the tab whose segment is empty. */
  base: string;
  tabs: { segment: string; title: string }[];
  current: string;
  /** What every tab's address ends in, such as `?mode=test`. */
  search?: string;
}

/** Links, not a widget, since each tab has an address. */
export function Tabs({ label, base, tabs, current, search = '' }: TabsProps): ReactNode {
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map(({ segment, title }) => (
        <Link
          key={segment}
          href={(segment ? `${base}/${segment}` : base) + search}
          aria-current={segment === current ? 'page' : undefined}
        >
          {title}
        </Link>
      ))}
    </nav>
  );
}
