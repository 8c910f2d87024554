import { type ComponentProps, type ComponentType, createContext, type ReactNode, useContext } from 'react';
import type { BlockletMeta } from './meta.ts';
import type { SessionUser } from './session.ts';

export type LinkProps = ComponentProps<'a'> & { href: string };

export interface UiOptions {
  /** A router's link, used for the pages of the component that is on show. It must pass on all its props. */
  link?: ComponentType<LinkProps>;
  /** How a redirect to such a page is made. It should replace the history entry. */
  navigate?: (url: string) => void;
  /** The path of the page, mount point included. The browser's if absent. */
  pathname?: string;
  /** Laid over `window.blocklet`. */
  meta?: BlockletMeta;
  /** The language until the browser's choice is known: for rendering on a server. */
  locale?: string;
  /** The user until the host has answered, or null for a visitor: for rendering on a server. */
  user?: SessionUser | null;
  /** For the style element. That of `<meta property="csp-nonce">` if absent. */
  nonce?: string;
}

const UiContext = createContext<UiOptions>({});

/** Optional. It plugs in a router, and gives a server what it cannot read from a browser. */
export function UiProvider({ children, ...options }: UiOptions & { children?: ReactNode }): ReactNode {
  return <UiContext value={{ ...useUiOptions(), ...options }}>{children}</UiContext>;
}

export function useUiOptions(): UiOptions {
  return useContext(UiContext);
}
