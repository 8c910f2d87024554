export interface Theme {
  background?: string | Record<string, string>;
}

export const THEME_ID = 'blocklet-theme-style';

const BACKGROUND = '--blocklet-background-default-color';
const TEXT = '--blocklet-text-primary-color';

/** `:where()` has no specificity, so every rule of the page's own wins. */
export function themeStyle({ background }: Theme): string {
  const chosen = typeof background === 'string' ? background : background?.default;
  const rules = [
    // The CSS escape keeps `</style>` from ending the element.
    `:where(:root){${BACKGROUND}:${chosen?.replaceAll('<', '\\3c ') || '#ffffff'};${TEXT}:#18181b}`,
    `:where([data-theme=dark]){${BACKGROUND}:#121212;${TEXT}:#ffffff}`,
    chosen ? `:where(body){background:var(${BACKGROUND})}` : '',
  ];
  return `\n<style id="${THEME_ID}">${rules.join('')}</style>`;
}
