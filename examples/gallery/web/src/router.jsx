// All the routing that three pages need. A larger app would use a library, and plug its link in the same way.
import { useSyncExternalStore } from 'react';

function subscribe(onChange) {
  addEventListener('popstate', onChange);
  return () => removeEventListener('popstate', onChange);
}

export function usePath() {
  return useSyncExternalStore(subscribe, () => location.pathname);
}

export function Link({ onClick, ...props }) {
  function follow(event) {
    onClick?.(event);
    const { href, origin, pathname } = event.currentTarget;
    const isOurs = origin === location.origin && /^\/($|photos\/|dashboard\/)/.test(pathname);
    if (!isOurs || event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    history.pushState(null, '', href);
    dispatchEvent(new PopStateEvent('popstate'));
    scrollTo(0, 0);
  }
  return <a {...{ ...props, onClick: follow }} />;
}
