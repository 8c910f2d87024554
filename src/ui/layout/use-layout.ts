import type { LocalizedItem, NavigationItem, Section } from '../navigation/types.ts';
import { visibleItems } from '../navigation/visible-items.ts';
import { type Locale, useLocale } from '../state/locale.ts';
import { usePathname } from '../state/location.ts';
import { type BlockletMeta, useMeta } from '../state/meta.ts';
import { useUiOptions } from '../state/provider.tsx';
import { type Session, useSession } from '../state/session.ts';
import { type Theme, useTheme } from '../state/theme.ts';
import { type Text, textFor } from '../text.ts';

/** All that a Header, Footer or Dashboard is drawn from. */
export interface Layout {
  meta: BlockletMeta;
  session: Session;
  language: Locale;
  theme: Theme;
  text: Text;
  pathname: string;
  /** False until it is known whether there is a user. */
  isUserKnown: boolean;
  itemsIn(section: Section, navigation?: NavigationItem[]): LocalizedItem[];
}

/** Until the login is known, only the items that are for everyone show: no item has this role. */
const UNKNOWN_ROLE = '\0';

export function useLayout(given: BlockletMeta | undefined): Layout {
  const meta = useMeta(given);
  const session = useSession();
  const language = useLocale(given);
  const { locale, defaultLocale } = language;
  const isUserKnown = useUiOptions().user !== undefined || session.status !== 'loading';
  const role = isUserKnown ? session.user?.role : UNKNOWN_ROLE;
  return {
    meta,
    session,
    language,
    isUserKnown,
    theme: useTheme(),
    text: textFor(locale),
    pathname: usePathname(),
    itemsIn: (section, navigation = meta.navigation) =>
      visibleItems(navigation, section, { locale, defaultLocale, role }),
  };
}
