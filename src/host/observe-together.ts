import type { StateObserver } from './app-state.ts';

/** One observer that stands for several. */
export function observeTogether(...observers: StateObserver[]): StateObserver {
  return {
    update(state) {
      for (const observer of observers) observer.update(state);
    },
    async release(port) {
      await Promise.all(observers.map((observer) => observer.release(port)));
    },
  };
}
