import { api } from '../api.ts';
import { fill, h } from '../dom.ts';
import { text } from '../language.ts';
import { currentPasswordField, newPasswordField } from '../parts/fields.ts';
import { Form } from '../parts/form.ts';
import { toast } from '../parts/notices.ts';
import type { LiveAccount } from './live-account.ts';
import { panel } from './panel.ts';

export function passwordPanel(account: LiveAccount): HTMLElement {
  const words = text.profile.password;
  // Tells a password manager whose password this is.
  const username = h('input', { hidden: true, name: 'username', autocomplete: 'username' });
  const current = currentPasswordField('currentPassword');
  const next = newPasswordField();
  const form = new Form([current, next], async () => {
    const currentPassword = current.value || undefined;
    account.set(await api('PUT /api/account/password', { password: next.value, currentPassword }));
    form.element.reset();
    toast(words.saved);
  });

  const lead = h('span');
  const label = h('span');
  const button = form.submitButton(label, 'primary small');
  account.watch(({ user, hasPassword }) => {
    username.defaultValue = user.email;
    current.element.hidden = !hasPassword;
    current.input.required = hasPassword;
    fill(lead, hasPassword ? words.lead : words.leadWithout);
    fill(label, hasPassword ? words.change : words.set);
  });

  const content = [username, h('div', { class: 'columns' }, current.element, next.element), form.alert];
  return form.holding('card', ...panel({ title: words.title, lead, content, foot: words.foot, button }));
}
