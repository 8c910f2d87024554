import { useSyncExternalStore } from 'react';
import { useUiOptions } from './provider.tsx';

/** Path, query and fragment. Empty on a server. */
export function useAddress(): string {
  return useSyncExternalStore(
    subscribe,
    () => location.pathname + location.search + location.hash,
    () => '',
  );
}

/** Empty on a server, unless the provider gives it. */
export function usePathname(): string {
  const address = useAddress();
  return useUiOptions().pathname ?? address.replace(/[?#].*/s, '');
}

function subscribe(listener: () => void): () => void {
  // Only the Navigation API tells of `pushState`. Without it, the address is read again at the next render.
  const { navigation } = window as { navigation?: EventTarget };
  // A router may push from inside an effect in which React allows no update.
  const notify = (): void => queueMicrotask(listener);
  navigation?.addEventListener('currententrychange', notify);
  addEventListener('popstate', notify);
  return () => {
    navigation?.removeEventListener('currententrychange', notify);
    removeEventListener('popstate', notify);
  };
}
