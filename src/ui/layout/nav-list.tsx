import type { ReactNode } from 'react';
import { Icon } from '../parts/icon.tsx';
import { Link } from '../parts/link.tsx';
import { keyOf, type NavLink } from './nav-links.ts';

export interface NavProps {
  links: NavLink[];
  active?: NavLink;
}

/** Links one below another, to any depth: the sidebar, the phone's menu and the footer's columns. */
export function NavList({ links, active }: NavProps): ReactNode {
  return (
    <ul className="by-list">
      {links.map((link, index) => (
        <li key={keyOf(link, index)}>
          <NavEntry link={link} active={active} />
          {link.children?.length ? <NavList links={link.children} active={active} /> : null}
        </li>
      ))}
    </ul>
  );
}

export function NavEntry({ link, active }: { link: NavLink; active?: NavLink }): ReactNode {
  if (!link.url)
    return (
      <div className="by-entry by-group">
        <NavLabel link={link} />
      </div>
    );
  return (
    <Link
      className="by-entry"
      href={link.url}
      external={link.external}
      aria-current={link === active ? 'page' : undefined}
    >
      <NavLabel link={link} />
    </Link>
  );
}

export function NavLabel({ link: { icon, title } }: { link: NavLink }): ReactNode {
  return (
    <>
      <Icon icon={icon} title={typeof title === 'string' ? title : undefined} />
      <span className="by-clipped">{title}</span>
    </>
  );
}
