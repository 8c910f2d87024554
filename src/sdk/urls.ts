import { env } from './env.ts';
import { findComponent } from './state/components.ts';

/** Where the gateway serves a component, such as `/blog`. Empty if the app has no such component. */
export function getComponentMountPoint(name: string): string {
  return findComponent(name)?.mountPoint ?? '';
}

/** A component's own address on this machine, which changes with each start. Empty if it has none. */
export function getComponentWebEndpoint(name: string): string {
  return findComponent(name)?.webEndpoint ?? '';
}

/** The public URL of a path of this component. */
export function getUrl(...parts: string[]): string {
  return joinUrl(env.appUrl, [getComponentMountPoint(env.componentDid), ...parts]);
}

/** Like `getUrl`, without the origin. */
export function getRelativeUrl(...parts: string[]): string {
  return joinUrl('', [getComponentMountPoint(env.componentDid), ...parts]);
}

/** One slash at each joint, so that no part can turn the result into `//another.host`. */
function joinUrl(base: string, parts: string[]): string {
  const segments = parts.filter((part) => part && part !== '/');
  const join = (url: string, part: string): string => `${url.replace(/\/$/, '')}/${part.replace(/^(?:\.?[/\\])+/, '')}`;
  return segments.map(String).reduce(join, base) || '/';
}
