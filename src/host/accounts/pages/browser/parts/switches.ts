import { LOCALES, type Locale } from '../../locales.ts';
import { type Attributes, type Child, h } from '../dom.ts';
import { switchLanguage, text } from '../language.ts';
import { pageData } from '../page.ts';
import { chooseTheme, THEMES, watchTheme } from '../theme.ts';
import { icon } from './icons.ts';

export function languageSwitch(): HTMLElement {
  const buttons = (Object.keys(LOCALES) as Locale[]).map((locale) => {
    const isCurrent = String(locale === pageData.locale);
    return segment({ lang: locale, 'aria-pressed': isCurrent, onclick: () => switchLanguage(locale) }, LOCALES[locale]);
  });
  return group(text.language, buttons);
}

export function themeSwitch(): HTMLElement {
  const buttons = THEMES.map((theme) => {
    const label = text.theme[theme];
    return segment({ value: theme, title: label, 'aria-label': label, onclick: () => chooseTheme(theme) }, icon(theme));
  });
  watchTheme((chosen) => {
    for (const button of buttons) button.setAttribute('aria-pressed', String(button.value === chosen));
  });
  return group(text.theme.label, buttons);
}

function segment(attributes: Attributes, content: Child): HTMLButtonElement {
  return h('button', { type: 'button', class: 'segment', ...attributes }, content);
}

function group(label: string, buttons: HTMLElement[]): HTMLElement {
  return h('div', { class: 'segments', role: 'group', 'aria-label': label }, ...buttons);
}
