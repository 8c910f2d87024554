// What the host writes into a page for its script. Both sides import this file.
import type { NavigationItem } from '../../../manifest/manifest.ts';
import type { PAGES } from '../api-types.ts';
import type { Locale } from './locales.ts';

export type PageName = keyof typeof PAGES | 'noAccess';

export interface PageData {
  page: PageName;
  locale: Locale;
  appName: string;
  /** Empty for an app without one. */
  appLogo: string;
  /** The app's `userCenter` items. */
  navigation: NavigationItem[];
}

/** The id of the element that holds it as JSON. */
export const PAGE_DATA_ID = 'page-data';
