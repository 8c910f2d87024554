import { useEffect, useEffectEvent, useState } from 'react';
import { createStore } from '../../ui/state/store.ts';
import { repeat } from './repeat.ts';

export interface Data<Value> {
  /** The last that arrived. It stays while a newer one loads, or fails to. */
  value?: Value;
  error?: unknown;
}

const POLL_MS = 3000;

const generation = createStore(0);

/** Loads everything that is on the page again, now. */
export function refreshData(): void {
  generation.set(generation.get() + 1);
}

/**
 * Loads a value and keeps it fresh while the tab is shown.
 * @param key Stands for what `load` asks for: a new one loads at once.
 */
export function useData<Value>(load: () => Promise<Value>, key = '', everyMs = POLL_MS): Data<Value> {
  const [data, setData] = useState<Data<Value>>({});
  const loadLatest = useEffectEvent(load);
  const round = generation.useValue();

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    void repeat(signal, async () => {
      try {
        const value = await loadLatest();
        if (!signal.aborted) setData({ value });
        return everyMs;
      } catch (error) {
        if (!signal.aborted) setData(({ value }) => ({ value, error }));
        return Math.min(everyMs, POLL_MS);
      }
    });
    return () => controller.abort();
  }, [key, round, everyMs]);

  return data;
}
