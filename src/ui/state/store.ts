import { useSyncExternalStore } from 'react';

export interface Store<Value> {
  get(): Value;
  set(value: Value): void;
  /** On a server, and while a page is hydrated, this gives the initial value. */
  useValue(): Value;
}

/** State that the whole page shares. `start` runs once, in a browser, when a component first shows it. */
export function createStore<Value>(initial: Value, start?: () => void): Store<Value> {
  const listeners = new Set<() => void>();
  let current = initial;
  let isStarted = false;
  const get = (): Value => current;
  const subscribe = (listener: () => void): (() => void) => {
    listeners.add(listener);
    if (!isStarted) {
      isStarted = true;
      start?.();
    }
    return () => listeners.delete(listener);
  };
  return {
    get,
    set(value) {
      current = value;
      for (const listener of listeners) listener();
    },
    useValue: () => useSyncExternalStore(subscribe, get, () => initial),
  };
}

/** Reads something that only a browser has, and that does not change. Undefined on a server and during hydration. */
export function useInBrowser<Value>(read: () => Value): Value | undefined {
  return useSyncExternalStore(ignoreChanges, read, () => undefined);
}

function ignoreChanges(): () => void {
  return () => {};
}
