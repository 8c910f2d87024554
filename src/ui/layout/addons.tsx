import type { ReactElement, ReactNode } from 'react';
import { Glyph } from '../parts/glyph.tsx';
import { Menu, MenuChoices } from '../parts/menu.tsx';
import { THEME_CHOICES } from '../state/theme.ts';
import type { Layout } from './use-layout.ts';
import { type SessionManagerProps, UserMenu } from './user-menu.tsx';

/** The controls at the end of the header, with the keys `locale`, `theme` and `session`. */
export function builtInAddons(layout: Layout, sessionManagerProps?: SessionManagerProps): ReactElement[] {
  const { enableLocale = true, enableConnect = true } = layout.meta;
  return [
    ...(enableLocale && layout.language.languages.length > 1 ? [<LanguageMenu key="locale" layout={layout} />] : []),
    <ThemeMenu key="theme" layout={layout} />,
    ...(enableConnect ? [<UserMenu key="session" {...sessionManagerProps} layout={layout} />] : []),
  ];
}

function LanguageMenu({ layout: { language, text } }: { layout: Layout }): ReactNode {
  const options = language.languages.map(({ code, name }) => ({ value: code, label: name, lang: code }));
  return (
    <Menu className="by-tool" aria-label={text.language} title={text.language} trigger={<Glyph name="language" />}>
      <MenuChoices value={language.locale} options={options} onChange={language.changeLocale} />
    </Menu>
  );
}

function ThemeMenu({ layout: { theme, text } }: { layout: Layout }): ReactNode {
  const options = THEME_CHOICES.map((value) => ({
    value,
    label: (
      <>
        <Glyph name={value} />
        {text.themes[value]}
      </>
    ),
  }));
  return (
    <Menu className="by-tool" aria-label={text.theme} title={text.theme} trigger={<Glyph name={theme.mode} />}>
      <MenuChoices value={theme.choice} options={options} onChange={theme.changeTheme} />
    </Menu>
  );
}
