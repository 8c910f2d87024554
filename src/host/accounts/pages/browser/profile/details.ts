import { LOCALES, toLocale } from '../../locales.ts';
import { api } from '../api.ts';
import { h } from '../dom.ts';
import { formatDate, switchLanguage, text } from '../language.ts';
import { pageData } from '../page.ts';
import { Field } from '../parts/field.ts';
import { emailField, nameField, VERBATIM } from '../parts/fields.ts';
import { Form } from '../parts/form.ts';
import { icon } from '../parts/icons.ts';
import { toast } from '../parts/notices.ts';
import type { LiveAccount } from './live-account.ts';
import { panel } from './panel.ts';

export function detailsPanel(account: LiveAccount): HTMLElement {
  const { user, customAvatar } = account.current;
  const words = text.profile.details;
  const name = nameField(user.fullName);
  const email = emailField({ value: user.email, autocomplete: 'email' });
  const picture = new Field('avatar', text.fields.avatar, {
    ...VERBATIM,
    value: customAvatar,
    required: false,
    inputmode: 'url',
    autocomplete: 'photo',
    placeholder: 'https://',
  });
  const language = languageSelect();

  const form = new Form([name, email, picture], async () => {
    const locale = toLocale(language.value) ?? pageData.locale;
    account.set(
      await api('PATCH /api/account', { fullName: name.value, email: email.value, avatar: picture.value, locale }),
    );
    toast(words.saved);
    switchLanguage(locale);
  });

  const languageField = h(
    'div',
    { class: 'field' },
    h('label', { for: language.id }, text.language),
    h('div', { class: 'adorned' }, language, h('span', { class: 'adornment' }, icon('down'))),
  );
  const fields = h('div', { class: 'columns' }, name.element, email.element, picture.element, languageField);
  return form.holding(
    'card',
    ...panel({
      title: words.title,
      lead: words.lead(pageData.appName),
      content: [fields, form.alert],
      foot: words.joined(formatDate(user.createdAt)),
      button: form.submitButton(text.save, 'primary small'),
    }),
  );
}

/** It starts at the page's language, so that saving a name never changes that. */
function languageSelect(): HTMLSelectElement {
  const options = Object.entries(LOCALES).map(([locale, label]) =>
    h('option', { value: locale, lang: locale, selected: locale === pageData.locale }, label),
  );
  return h('select', { id: 'locale', name: 'locale', class: 'input', autocomplete: 'language' }, ...options);
}
