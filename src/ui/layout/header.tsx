import { Children, type CSSProperties, type ReactElement, type ReactNode } from 'react';
import { LayoutStyles } from '../parts/layout-styles.tsx';
import { Link } from '../parts/link.tsx';
import { type BlockletMeta, publicPathOf } from '../state/meta.ts';
import { builtInAddons } from './addons.tsx';
import { useBackground } from './background.ts';
import { Brand } from './brand.tsx';
import { DomainWarning } from './domain-warning.tsx';
import { Drawer } from './drawer.tsx';
import { NavBar } from './nav-bar.tsx';
import { findActive, type NavLink, toLinks } from './nav-links.ts';
import { NavList } from './nav-list.tsx';
import { useLayout } from './use-layout.ts';
import type { SessionManagerProps } from './user-menu.tsx';

/** A node replaces the built-in controls. A function is given them, and returns what to show. */
export type Addons =
  | ReactNode
  | ((builtIns: ReactElement[], context: { navigation: { navItems: NavLink[]; activeId?: string } }) => ReactNode);

export interface HeaderProps {
  /** Laid over `window.blocklet`. */
  meta?: BlockletMeta;
  addons?: Addons;
  sessionManagerProps?: SessionManagerProps;
  /** Where the logo leads, or a function that wraps it. The app's first page if absent. */
  homeLink?: string | ((brand: ReactNode) => ReactNode);
  /** In place of `appLogo`. */
  logo?: ReactNode;
  /** In place of `appName`. */
  brand?: ReactNode;
  /** Shown after the name. */
  brandAddon?: ReactNode;
  description?: ReactNode;
  /** Shown before the logo. */
  prepend?: ReactNode;
  /** The side that the menu keeps to. `left` if absent. */
  align?: 'left' | 'right';
  /** Of the content. False for the whole width. */
  maxWidth?: number | string | false;
  /** True if absent. */
  bordered?: boolean;
  hideNavMenu?: boolean;
  /** Warns at a domain that is not one of the app's. True if absent. */
  showDomainWarningDialog?: boolean;
  className?: string;
  style?: CSSProperties;
}

/** The app's logo and name, its `header` items, and the language, theme and user menus. */
export function Header(props: HeaderProps): ReactNode {
  return <HeaderWith {...props} />;
}

/** @param sidebar What a narrow screen shows in the drawer, before the header's own links. */
export function HeaderWith({ sidebar, ...props }: HeaderProps & { sidebar?: ReactNode }): ReactNode {
  const { addons, bordered = true, showDomainWarningDialog = true, maxWidth, className = '' } = props;
  const layout = useLayout(props.meta);
  const { meta, text } = layout;
  const background = useBackground(meta, 'header');
  const links = props.hideNavMenu ? [] : toLinks(layout.itemsIn('header'));
  const active = findActive(links, layout.pathname);
  const builtIns = builtInAddons(layout, props.sessionManagerProps);
  const navigation = { navItems: links, activeId: active?.id };
  const controls =
    typeof addons === 'function' ? addons(builtIns, { navigation }) : addons === undefined ? builtIns : addons;
  const { homeLink = publicPathOf(meta), logo = meta.appLogo, brand: name = meta.appName } = props;
  const brand = <Brand logo={logo} name={name} />;
  return (
    <header
      className={`by-part by-header blocklet__header ${className}`}
      lang={layout.language.locale}
      data-bordered={bordered}
      data-mode={background && layout.theme.mode}
      style={{ ...background, ...props.style }}
    >
      <LayoutStyles />
      <div className="by-header-row" style={maxWidth === undefined ? undefined : { maxWidth: maxWidth || 'none' }}>
        {(sidebar || links.length > 0) && (
          <Drawer layout={layout}>
            {sidebar}
            {links.length > 0 && (
              <nav aria-label={text.mainNavigation}>
                <NavList links={links} active={active} />
              </nav>
            )}
          </Drawer>
        )}
        {props.prepend}
        {typeof homeLink === 'function'
          ? homeLink(<span className="by-brand">{brand}</span>)
          : (logo || name) && (
              <Link className="by-brand" href={homeLink}>
                {brand}
              </Link>
            )}
        {props.brandAddon}
        {props.description && <span className="by-tagline by-clipped">{props.description}</span>}
        {links.length > 0 && (
          <nav className="by-header-nav" aria-label={text.mainNavigation} data-align={props.align}>
            <NavBar links={links} active={active} />
          </nav>
        )}
        <div className="by-addons">{Children.toArray(controls)}</div>
      </div>
      {showDomainWarningDialog && <DomainWarning layout={layout} />}
    </header>
  );
}
