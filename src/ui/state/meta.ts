import type { ReactNode } from 'react';
import type { NavigationItem } from '../navigation/types.ts';
import { useUiOptions } from './provider.tsx';
import { useInBrowser } from './store.ts';

export interface Language {
  code: string;
  name: string;
}

/** What the components read of `window.blocklet`. */
export interface BlockletMeta {
  appName?: string;
  appDescription?: string;
  description?: string;
  /** The URL of an image, or a node. */
  appLogo?: ReactNode;
  appUrl?: string;
  /** Further domains of the app, at which no warning is shown. */
  domainAliases?: string[];
  prefix?: string;
  groupPrefix?: string;
  /** Whether to show the sign-in button and the user menu. True if absent. */
  enableConnect?: boolean;
  /** Whether to show the language selector. True if absent. */
  enableLocale?: boolean;
  /** The first is the default. English and Chinese if absent. */
  languages?: Language[];
  theme?: { background?: string | { header?: string; footer?: string; default?: string } };
  navigation?: NavigationItem[];
  copyright?: { owner?: string; year?: string | number };
  componentMountPoints?: { mountPoint: string }[];
}

/** `window.blocklet`, with the provider's `meta` and then the given one laid over it. */
export function useMeta(meta?: BlockletMeta): BlockletMeta {
  const ofPage = useInBrowser(() => (window as { blocklet?: BlockletMeta }).blocklet);
  return { ...ofPage, ...useUiOptions().meta, ...meta };
}

/** The app's first page. */
export function publicPathOf({ groupPrefix, prefix }: BlockletMeta): string {
  return groupPrefix || prefix || '/';
}
