import type { ReactNode } from 'react';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { isLocalPath, matchPaths } from '../navigation/match-path.ts';
import { usePathname } from '../state/location.ts';
import { useMeta } from '../state/meta.ts';
import { type LinkProps, useUiOptions } from '../state/provider.tsx';

export const CONSOLE_PATH = `${SERVICE_PATH}/admin`;

/** The router's link where the router can show the page, and a plain one elsewhere. Another site opens in a new tab. */
export function Link({ external, ...props }: LinkProps & { external?: boolean }): ReactNode {
  const { link: RouterLink } = useUiOptions();
  const isRouted = useIsRouted();
  if (RouterLink && !external && isRouted(props.href)) return <RouterLink {...props} />;
  const isOtherSite = /^(https?:)?\/\//i.test(props.href);
  return <a {...(isOtherSite && { target: '_blank', rel: 'noopener noreferrer' })} {...props} />;
}

/** A page's router knows the paths of its own component only. */
export function useIsRouted(): (url: string) => boolean {
  const pathname = usePathname();
  const components = useMeta().componentMountPoints ?? [];
  const mounts = [CONSOLE_PATH, SERVICE_PATH, '/', ...components.map(({ mountPoint }) => mountPoint)];
  return (url) => isLocalPath(url) && matchPaths(mounts, url) === matchPaths(mounts, pathname);
}
