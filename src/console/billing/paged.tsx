import type { ReactNode } from 'react';
import type { Page } from '../../payment/types/index.ts';
import { Pager } from '../parts/pager.tsx';

interface PagedProps {
  page: Page<unknown>;
  summary(count: number): string;
  /** In the address's query. */
  name?: string;
  children: ReactNode;
}

/** One page of a list, with the way to the others. */
export function Paged({ page: { count, paging }, summary, name, children }: PagedProps): ReactNode {
  const last = Math.ceil(count / paging.pageSize);
  return (
    <>
      {children}
      {count > 0 && <Pager name={name} page={paging.page} last={last} summary={summary(count)} />}
    </>
  );
}
