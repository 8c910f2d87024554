import { type ReactNode, useState } from 'react';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { safeLink } from '../navigation/safe-link.ts';
import { leavesOf } from '../navigation/visible-items.ts';
import { Glyph } from '../parts/glyph.tsx';
import { Icon } from '../parts/icon.tsx';
import { CONSOLE_PATH } from '../parts/link.tsx';
import { Menu, MenuItem, MenuSeparator } from '../parts/menu.tsx';
import { Picture } from '../parts/picture.tsx';
import { useAddress } from '../state/location.ts';
import { loginUrl, type SessionUser } from '../state/session.ts';
import { withoutFallback } from './use-fallback.ts';
import type { Layout } from './use-layout.ts';

export interface UserMenuEntry {
  label: ReactNode;
  icon?: ReactNode;
  href?: string;
  onClick?: () => void;
}

export interface SessionManagerProps {
  /** Shows the user's name beside the picture. */
  showText?: boolean;
  /** True if absent. */
  showRole?: boolean;
  /** Offers "Switch account". True if absent. */
  switchDid?: boolean;
  /** Offers "Profile". True if absent. */
  switchProfile?: boolean;
  profileUrl?: string;
  disableLogout?: boolean;
  /** Further entries, after the `sessionManager` items. */
  menu?: UserMenuEntry[];
  /** Called when the sign-in button is pressed. */
  onLogin?: () => void;
  /** Called once the login has ended. A Dashboard then leaves it to this where the user goes. */
  onLogout?: () => void;
  onSwitchDid?: () => void;
  onSwitchProfile?: () => void;
}

type Props = SessionManagerProps & { layout: Layout };

/** The sign-in button, or the user's picture with its menu. */
export function UserMenu(props: Props): ReactNode {
  const { session, text, isUserKnown, pathname } = props.layout;
  const signInUrl = loginUrl(useAddress() || pathname || '/');
  if (!isUserKnown) return <span className="by-avatar by-pending" />;
  if (session.user) return <SignedIn {...props} user={session.user} signInUrl={signInUrl} />;
  return (
    <a className="by-action by-action-primary" href={signInUrl} onClick={() => props.onLogin?.()}>
      {text.signIn}
    </a>
  );
}

function SignedIn({
  layout,
  user,
  signInUrl,
  ...options
}: Props & { user: SessionUser; signInUrl: string }): ReactNode {
  const { showRole = true, switchDid = true, switchProfile = true, profileUrl = `${SERVICE_PATH}/user` } = options;
  const { session, text } = layout;
  const [hasFailed, setFailed] = useState(false);
  const signOut = (event: Event): void => {
    // The menu stays open, to tell of a failure.
    event.preventDefault();
    const ended = options.onLogout ? withoutFallback(session.logout) : session.logout();
    ended.then(
      () => options.onLogout?.(),
      () => setFailed(true),
    );
  };
  const entries: (UserMenuEntry | false)[] = [
    switchProfile && {
      label: text.profile,
      icon: <Glyph name="user" />,
      href: profileUrl,
      onClick: options.onSwitchProfile,
    },
    ...leavesOf(layout.itemsIn('sessionManager')).map(({ title, icon, link }) => ({ label: title, icon, href: link })),
    ...(options.menu ?? []),
    ['owner', 'admin'].includes(user.role) && {
      label: text.console,
      icon: <Glyph name="console" />,
      href: CONSOLE_PATH,
    },
    switchDid && {
      label: text.switchAccount,
      icon: <Glyph name="swap" />,
      href: `${signInUrl}&again=1`,
      onClick: options.onSwitchDid,
    },
  ];
  const trigger = (
    <>
      <Picture className="by-avatar" src={user.avatar} name={user.fullName} />
      {options.showText && <span className="by-clipped">{user.fullName}</span>}
    </>
  );
  return (
    <Menu className="by-user" aria-label={`${text.account}: ${user.fullName}`} trigger={trigger}>
      <div className="by-who">
        <strong className="by-clipped">{user.fullName}</strong>
        {showRole && <span className="by-role">{new Map(Object.entries(text.roles)).get(user.role) ?? user.role}</span>}
        <small className="by-clipped">{user.email}</small>
      </div>
      <MenuSeparator />
      {entries
        .filter((entry) => entry !== false)
        .map(({ label, icon, href, onClick }, index) => (
          <MenuItem key={index} href={safeLink(href)} onSelect={() => onClick?.()}>
            <Icon icon={icon ?? <span />} title={typeof label === 'string' ? label : undefined} />
            {label}
          </MenuItem>
        ))}
      {!options.disableLogout && (
        <>
          <MenuSeparator />
          <MenuItem onSelect={signOut}>
            <Icon icon={<Glyph name="leave" />} />
            <span>
              {text.signOut}
              {hasFailed && <small role="alert">{text.signOutFailed}</small>}
            </span>
          </MenuItem>
        </>
      )}
    </Menu>
  );
}
