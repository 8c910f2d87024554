import { getLocalizedNavigation } from '../navigation/localize.ts';
import { filterValidNavItems, parseNavigation } from '../navigation/parse.ts';
import { filterNavByRole } from '../navigation/roles.ts';

export type { Localized, LocalizedItem, NavigationItem, Section, Sections } from '../navigation/types.ts';
export { filterNavByRole, filterValidNavItems, getLocalizedNavigation, parseNavigation };
export default { filterNavByRole, filterValidNavItems, getLocalizedNavigation, parseNavigation };
