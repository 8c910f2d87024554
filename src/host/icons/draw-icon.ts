import { getIconData } from '@iconify/utils/lib/icon-set/get-icon';
import { iconToSVG } from '@iconify/utils/lib/svg/build';
import { iconToHTML } from '@iconify/utils/lib/svg/html';

type IconSet = Parameters<typeof getIconData>[0];

/** Follows aliases, with their rotations and flips. */
export function drawIcon(set: IconSet, name: string): string | undefined {
  const isInSet = Object.hasOwn(set.icons, name) || Object.hasOwn(set.aliases ?? {}, name);
  const icon = isInSet && getIconData(set, name);
  if (!icon) return undefined;
  const { body, attributes } = iconToSVG(icon);
  return iconToHTML(body, attributes);
}
