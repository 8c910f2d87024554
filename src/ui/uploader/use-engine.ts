import { useCallback, useEffect, useLayoutEffect, useRef, useState } from 'react';
import type { Engine, Settings, Snapshot } from './settings.ts';

const EMPTY: Snapshot = { files: [], troubled: [], notices: [] };

/** Loads Uppy once it is `needed` or `load` is called, and ends its uploads when the component goes. */
export function useEngine(settings: Settings, needed: boolean) {
  const [snapshot, setSnapshot] = useState(EMPTY);
  const latest = useRef(settings);
  const engine = useRef<Engine>(undefined);
  const isGone = useRef(false);

  useLayoutEffect(() => {
    latest.current = settings;
  });

  // A layout effect would also end whenever Suspense hides the component.
  useEffect(() => {
    isGone.current = false;
    return () => {
      isGone.current = true;
      // StrictMode ends and restarts effects at once when hidden content is shown again.
      queueMicrotask(() => {
        if (!isGone.current) return;
        engine.current?.destroy();
        engine.current = undefined;
        setSnapshot(EMPTY);
      });
    };
  }, []);

  const load = useCallback(async (): Promise<Engine> => {
    const { createEngine } = await import('./engine/index.ts').catch((error) => {
      setSnapshot({ ...EMPTY, notices: [latest.current.texts.notLoaded] });
      throw error;
    });
    if (isGone.current) throw new Error('The Uploader is no longer on the page.');
    engine.current ??= createEngine(() => latest.current, setSnapshot);
    engine.current.configure();
    return engine.current;
  }, []);

  useEffect(() => {
    // The user has a notice by now, or has left.
    if (needed) load().catch((error) => isGone.current || console.error(error));
  }, [needed, load]);

  // Props are mostly written in place, so only their content says that they have changed.
  const { limits, texts, props } = settings;
  const content = JSON.stringify([limits, texts.title, props.coreProps?.meta, props.coreProps?.autoProceed]);
  useEffect(() => void (content && engine.current?.configure()), [content]);

  return { snapshot, engine, load };
}
