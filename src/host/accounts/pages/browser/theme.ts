export const THEMES = ['system', 'light', 'dark'] as const;

export type Theme = (typeof THEMES)[number];

/** The name that Blocklet front ends use too. */
const STORAGE_KEY = 'blocklet_theme_prefer';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

let chosen: Theme = 'system';
let onChange: (theme: Theme) => void = () => {};

/** Shows the stored choice, and follows the system and other tabs from then on. */
export function startTheme(): void {
  show(stored());
  systemIsDark.addEventListener('change', () => show(chosen));
  addEventListener('storage', () => show(stored()));
}

/** Calls the one listener now, and after each change. */
export function watchTheme(listener: (theme: Theme) => void): void {
  onChange = listener;
  listener(chosen);
}

export function chooseTheme(theme: Theme): void {
  show(theme);
  try {
    localStorage.setItem(STORAGE_KEY, theme);
  } catch {
    // Where storage is blocked, the choice lasts as long as the page.
  }
}

function stored(): Theme {
  try {
    return THEMES.find((theme) => theme === localStorage.getItem(STORAGE_KEY)) ?? 'system';
  } catch {
    return chosen;
  }
}

function show(theme: Theme): void {
  chosen = theme;
  const ofSystem = systemIsDark.matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = theme === 'system' ? ofSystem : theme;
  onChange(theme);
}
