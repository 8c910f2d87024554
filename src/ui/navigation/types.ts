/** One text, or one for each language. */
export type Localized = string | Record<string, string>;

export const SECTIONS = ['header', 'footer', 'social', 'bottom', 'dashboard', 'sessionManager', 'userCenter'] as const;

export type Section = (typeof SECTIONS)[number];

/** As it is written in `blocklet.yml`. */
export interface NavigationItem {
  id?: string;
  title: Localized;
  description?: Localized;
  link?: Localized;
  /** An Iconify name, such as `mdi:home`, or the URL of an image. */
  icon?: string;
  /** `header` if absent. Only a top-level item's counts. */
  section?: string | string[];
  /** Everyone if absent. A signed-out visitor is a `guest`. */
  role?: string | string[];
  items?: NavigationItem[];
}

export interface LocalizedItem extends Omit<NavigationItem, 'title' | 'description' | 'link' | 'items'> {
  title: string;
  description?: string;
  link?: string;
  /** The link before a language was chosen. */
  _rawLink?: Localized;
  items?: LocalizedItem[];
}

export type Sections = Record<Section, NavigationItem[]>;
