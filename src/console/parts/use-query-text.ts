import { useEffect, useState } from 'react';
import { changeQuery, usePlace } from '../router.tsx';

const TYPING_PAUSE_MS = 250;

/**
 * Text that is typed into the address's query. It gets there once typing pauses, since browsers limit how often
 * a page may change its address. Any `page` in the query is dropped with it.
 */
export function useQueryText(name: string): [text: string, type: (text: string) => void] {
  const stored = usePlace().query.get(name) ?? '';
  const [draft, setDraft] = useState<string>();

  useEffect(() => {
    if (draft === undefined) return;
    const timer = setTimeout(() => {
      changeQuery({ [name]: draft, page: '' }, { replace: true });
      setDraft(undefined);
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [name, draft]);

  return [draft ?? stored, setDraft];
}
