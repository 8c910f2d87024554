import type { CSSProperties, ReactNode } from 'react';
import type { LocalizedItem, NavigationItem, Section } from '../navigation/types.ts';
import { leavesOf } from '../navigation/visible-items.ts';
import { Icon } from '../parts/icon.tsx';
import { LayoutStyles } from '../parts/layout-styles.tsx';
import { Link } from '../parts/link.tsx';
import type { BlockletMeta } from '../state/meta.ts';
import { useBackground } from './background.ts';
import { Brand } from './brand.tsx';
import { keyOf, toLinks } from './nav-links.ts';
import { NavList } from './nav-list.tsx';
import { useLayout } from './use-layout.ts';

export interface FooterProps {
  /** Laid over `window.blocklet`. */
  meta?: BlockletMeta;
  /** `plain` is the last line alone. `auto`, the default, is plain when there are no `footer` or `social` items. */
  layout?: 'auto' | 'standard' | 'plain';
  /** True if absent. */
  bordered?: boolean;
  brand?: { name?: ReactNode; description?: ReactNode; logo?: ReactNode };
  /** In place of the `footer` items. */
  navigation?: NavigationItem[];
  /** In place of the `social` items. */
  socialMedia?: NavigationItem[];
  /** In place of the `bottom` items. */
  links?: NavigationItem[];
  copyright?: BlockletMeta['copyright'];
  className?: string;
  style?: CSSProperties;
}

/** The app's name and description, its `footer`, `social` and `bottom` items, and its copyright. */
export function Footer({ layout: form = 'auto', bordered = true, className = '', ...props }: FooterProps): ReactNode {
  const { meta, text, language, itemsIn } = useLayout(props.meta);
  const background = useBackground(meta, 'footer');
  const itemsOf = (section: Section, given?: NavigationItem[]): LocalizedItem[] =>
    itemsIn(
      section,
      given?.map((item) => ({ ...item, section })),
    );
  const columns = toLinks(itemsOf('footer', props.navigation));
  const social = toLinks(leavesOf(itemsOf('social', props.socialMedia)));
  const bottom = toLinks(leavesOf(itemsOf('bottom', props.links)));
  const {
    name = meta.appName,
    logo = meta.appLogo,
    description = meta.appDescription ?? meta.description,
  } = props.brand ?? {};
  const { owner = meta.appName, year = new Date().getFullYear() } = { ...meta.copyright, ...props.copyright };
  const isStandard = form === 'auto' ? columns.length + social.length > 0 : form === 'standard';
  return (
    <footer
      className={`by-part by-footer blocklet__footer ${className}`}
      lang={language.locale}
      data-bordered={bordered}
      style={{ ...background, ...props.style }}
    >
      <LayoutStyles />
      {isStandard && (
        <div className="by-footer-top">
          <div className="by-footer-about">
            <div className="by-brand">
              <Brand logo={logo} name={name} />
            </div>
            {description && <p>{description}</p>}
            <div className="by-social">
              {social.map((link, index) => (
                <Link
                  key={keyOf(link, index)}
                  className="by-tool"
                  href={link.url ?? ''}
                  aria-label={String(link.title || link.url)}
                  title={String(link.title)}
                >
                  {link.icon ? <Icon icon={link.icon} title={String(link.title)} /> : link.title}
                </Link>
              ))}
            </div>
          </div>
          {columns.length > 0 && (
            <nav aria-label={text.footerNavigation}>
              <NavList links={columns} />
            </nav>
          )}
        </div>
      )}
      <div className="by-footer-line">
        {/* The year may turn between the server and the browser. */}
        <span suppressHydrationWarning>{`© ${year} ${owner ?? ''}`}</span>
        {bottom.length > 0 && <NavList links={bottom} />}
      </div>
    </footer>
  );
}
