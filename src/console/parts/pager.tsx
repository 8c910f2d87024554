import { type ReactNode, useEffect } from 'react';
import { changeQuery, usePlace } from '../router.tsx';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';

interface PagerProps {
  /** From 1. */
  page: number;
  last: number;
  summary: string;
  /** In the address's query. */
  name?: string;
}

export function usePageNumber(name = 'page'): number {
  return Math.max(1, Number.parseInt(usePlace().query.get(name) ?? '', 10) || 1);
}

export function Pager({ page, last, summary, name = 'page' }: PagerProps): ReactNode {
  const text = useText();
  // The last row of the last page may have gone.
  useEffect(() => {
    if (page > last) changeQuery({ [name]: String(last) }, { replace: true });
  }, [name, page, last]);

  const step = (to: number) => {
    const exists = to >= 1 && to <= last;
    // Not `disabled`, which would drop the focus on reaching the end.
    return { 'aria-disabled': !exists, onClick: () => exists && changeQuery({ [name]: String(to) }) };
  };
  return (
    <div className="card-foot">
      <p className="hint">{summary}</p>
      {last > 1 && (
        <div className="row">
          <span className="hint">{text.page(page, last)}</span>
          <Button icon="previous" aria-label={text.previous} {...step(page - 1)} />
          <Button icon="next" aria-label={text.next} {...step(page + 1)} />
        </div>
      )}
    </div>
  );
}
