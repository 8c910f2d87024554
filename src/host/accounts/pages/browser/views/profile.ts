import type { Account } from '../../../api-types.ts';
import { api } from '../api.ts';
import { fill, h } from '../dom.ts';
import { asFailure } from '../failure.ts';
import { roleName, text } from '../language.ts';
import { describe } from '../parts/form.ts';
import { toast, toastRegion } from '../parts/notices.ts';
import { avatar, brand, clipped } from '../parts/pictures.ts';
import { themeSwitch } from '../parts/switches.ts';
import { showPage } from '../parts/task-page.ts';
import { detailsPanel } from '../profile/details.ts';
import { devicesPanel } from '../profile/devices.ts';
import { LiveAccount } from '../profile/live-account.ts';
import { menu } from '../profile/menu.ts';
import { passkeysPanel } from '../profile/passkeys.ts';
import { passwordPanel } from '../profile/password.ts';
import { signOut } from '../session.ts';

export async function showProfile(): Promise<void> {
  const [options, loaded] = await Promise.all([
    api('GET /api/account/options', undefined),
    api('GET /api/account', undefined),
  ]);
  const account = new LiveAccount(loaded);
  const identity = h('div', { class: 'identity' });
  account.watch((current) => fill(identity, ...identityOf(current)));

  const leave = () => signOut().catch((error) => toast(describe(asFailure(error))));
  const signOutButton = h('button', { type: 'button', class: 'button small', onclick: leave }, text.signOut);
  const panels = [detailsPanel(account), passkeysPanel(account, options), passwordPanel(account), devicesPanel()];
  showPage(
    text.profile.title,
    h('header', { class: 'topbar' }, h('div', { class: 'topbar-content' }, brand(), signOutButton)),
    h('main', { class: 'settings' }, identity, menu(loaded.user.role), h('div', { class: 'panels stack' }, ...panels)),
    h('footer', { class: 'preferences row' }, themeSwitch(), toastRegion),
  );
}

function identityOf({ user }: Account): HTMLElement[] {
  const role = h('span', { class: 'badge' }, roleName(user.role));
  const name = h('div', { class: 'row' }, h('h1', { class: 'clipped' }, user.fullName), role);
  return [avatar(user), h('div', { class: 'entry-text' }, name, clipped(user.email, 'muted'))];
}
