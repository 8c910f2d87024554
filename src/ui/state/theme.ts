import { readStored, writeStored } from './storage.ts';
import { createStore } from './store.ts';

export const THEME_CHOICES = ['system', 'light', 'dark'] as const;

export type ThemeChoice = (typeof THEME_CHOICES)[number];

export interface Theme {
  choice: ThemeChoice;
  /** What the components show. */
  mode: 'light' | 'dark';
  changeTheme(choice: ThemeChoice): void;
}

const STORAGE_KEY = 'blocklet_theme_prefer';
const DARK = '(prefers-color-scheme: dark)';

const store = createStore<Omit<Theme, 'changeTheme'>>({ choice: 'system', mode: 'light' }, () => {
  show(stored());
  matchMedia(DARK).addEventListener('change', applyTheme);
  addEventListener('storage', ({ key }) => key === STORAGE_KEY && show(stored()));
});

/** The value of `data-theme` that was last written here. Any other is the app's own, and is left alone. */
let written: string | undefined;

export function useTheme(): Theme {
  return { ...store.useValue(), changeTheme };
}

/** Looks again at whether the page takes both themes. */
export function applyTheme(): void {
  show(store.get().choice);
}

function changeTheme(choice: ThemeChoice): void {
  writeStored('localStorage', STORAGE_KEY, choice);
  show(choice);
}

function stored(): ThemeChoice {
  return THEME_CHOICES.find((choice) => choice === readStored('localStorage', STORAGE_KEY)) ?? 'system';
}

/** The page itself changes only if it declares both schemes: one made for white may be unreadable on black. */
function show(choice: ThemeChoice): void {
  const root = document.documentElement;
  const { dataset } = root;
  const isOurs = [undefined, written, 'light', 'dark'].includes(dataset.theme);
  const before = dataset.theme === written ? undefined : dataset.theme;
  if (isOurs) delete dataset.theme;
  delete dataset.byScheme;

  const meta = document.querySelector<HTMLMetaElement>('meta[name="color-scheme"]');
  const schemes = `${getComputedStyle(root).colorScheme} ${meta?.content}`;
  const takesBoth = schemes.includes('light') && schemes.includes('dark');
  const isDark = takesBoth ? matchMedia(DARK).matches : schemes.includes('dark') || before === 'dark';
  const mode = choice === 'system' ? (isDark ? 'dark' : 'light') : choice;

  if (takesBoth) dataset.byScheme = mode;
  written = isOurs && (takesBoth || choice !== 'system') ? mode : undefined;
  const theme = written ?? before;
  if (theme) dataset.theme = theme;
  store.set({ choice, mode });
}
