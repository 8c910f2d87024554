import { type CSSProperties, type ReactNode, useEffect, useRef } from 'react';
import { type BlockletMeta, publicPathOf } from '../state/meta.ts';
import { applyTheme } from '../state/theme.ts';
import { type Addons, type HeaderProps, HeaderWith } from './header.tsx';
import { findActive, type NavLink, toLinks, withoutScripts } from './nav-links.ts';
import { NavList } from './nav-list.tsx';
import { type Fallbacks, useFallback } from './use-fallback.ts';
import { useLayout } from './use-layout.ts';
import type { SessionManagerProps } from './user-menu.tsx';

export interface DashboardProps extends Fallbacks {
  children?: ReactNode;
  /** Laid over `window.blocklet`. */
  meta?: BlockletMeta;
  /** A list is added to the `dashboard` items. A function is given those, and returns the sidebar's links. */
  links?: NavLink[] | ((links: NavLink[]) => NavLink[]);
  headerAddons?: Addons;
  /** Unless it has `onLogout`, signing out leads to the app's first page. */
  sessionManagerProps?: SessionManagerProps;
  /** Warns at a domain that is not one of the app's. True if absent. */
  showDomainWarningDialog?: boolean;
  /** Further props of the header. Its menu is hidden unless `hideNavMenu` is false. */
  headerProps?: HeaderProps;
  /** Lets the content take the whole width. */
  fullWidth?: boolean;
  className?: string;
  style?: CSSProperties;
}

/** A whole page: the header, a sidebar of the `dashboard` items that the user may see, and the content. */
export function Dashboard({ links: given = [], className = '', ...props }: DashboardProps): ReactNode {
  const layout = useLayout(props.meta);
  const { text, meta } = layout;
  const generated = toLinks(layout.itemsIn('dashboard'));
  const links = withoutScripts(typeof given === 'function' ? given(generated) : [...generated, ...given]);
  const active = findActive(links, layout.pathname);
  const main = useRef<HTMLElement>(null);
  useFallback(layout, { links, active }, props);
  // A Dashboard makes the page take both themes, for as long as it is there.
  useEffect(() => {
    applyTheme();
    return applyTheme;
  }, []);

  const sidebar = links.length > 0 && (
    <nav aria-label={text.sidebar} lang={layout.language.locale}>
      <NavList links={links} active={active} />
    </nav>
  );
  // Its room is kept until the login is known, so that the content does not jump.
  const hasSidebar = sidebar || !layout.isUserKnown;
  return (
    <div className={`by-dashboard ${className}`} style={props.style}>
      <button type="button" className="by-part by-action by-skip" onClick={() => main.current?.focus()}>
        {text.skip}
      </button>
      <HeaderWith
        meta={props.meta}
        addons={props.headerAddons}
        showDomainWarningDialog={props.showDomainWarningDialog}
        sessionManagerProps={{ onLogout: () => location.assign(publicPathOf(meta)), ...props.sessionManagerProps }}
        hideNavMenu
        {...props.headerProps}
        sidebar={sidebar}
      />
      {hasSidebar && <div className="by-part by-sidebar">{sidebar}</div>}
      <main ref={main} className="by-main" tabIndex={-1} data-full-width={props.fullWidth || undefined}>
        {props.children}
      </main>
    </div>
  );
}
