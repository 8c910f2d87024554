import type { ReactNode } from 'react';
import { Glyph } from '../parts/glyph.tsx';
import { Icon } from '../parts/icon.tsx';
import { Menu, MenuItem } from '../parts/menu.tsx';
import { flatten, keyOf, type NavLink } from './nav-links.ts';
import { NavEntry, NavLabel, type NavProps } from './nav-list.tsx';

/** The header's links, side by side. A group opens a menu. */
export function NavBar({ links, active }: NavProps): ReactNode {
  return (
    <ul className="by-bar">
      {links.map((link, index) => (
        <li key={keyOf(link, index)}>
          {link.children?.length ? <Group link={link} active={active} /> : <NavEntry link={link} active={active} />}
        </li>
      ))}
    </ul>
  );
}

function Group({ link, active }: { link: NavLink; active?: NavLink }): ReactNode {
  const below = flatten(link.children ?? []);
  // The button only opens the menu, so the group's own page needs an entry too.
  const entries = link.url && !below.some(({ url }) => url === link.url) ? [link, ...below] : below;
  const trigger = (
    <>
      <NavLabel link={link} />
      <Glyph name="down" />
    </>
  );
  return (
    <Menu
      className="by-entry"
      align="start"
      trigger={trigger}
      data-current={(active && entries.includes(active)) || undefined}
    >
      {entries.map((entry, index) =>
        entry.url ? (
          <MenuItem key={keyOf(entry, index)} href={entry.url} isCurrent={entry === active}>
            <Icon icon={entry.icon} title={String(entry.title)} />
            <span>
              {entry.title}
              {entry.description && <small>{entry.description}</small>}
            </span>
          </MenuItem>
        ) : (
          <div key={keyOf(entry, index)} className="by-menu-label">
            {entry.title}
          </div>
        ),
      )}
    </Menu>
  );
}
