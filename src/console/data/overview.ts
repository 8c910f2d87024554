import { createContext, useContext } from 'react';
import type { Overview } from '../../host/console/api-types.ts';

/** Polled once for all pages. That poll also finds a host that has gone, or a login that has ended. */
export const OverviewContext = createContext<Overview | undefined>(undefined);

export function useOverview(): Overview {
  const overview = useContext(OverviewContext);
  if (!overview) throw new Error('A page is rendered only once the overview has loaded.');
  return overview;
}
