import type { Mode } from '../../billing/use-billing.ts';
import { withQuery } from '../../data/request.ts';
import { consoleUrl } from '../../router.tsx';

export function modeSearch(mode: Mode, query: object = {}): string {
  return withQuery('', { mode: mode === 'test' ? mode : '', ...query });
}

export function billingUrl(mode: Mode, segments: string[], query?: object): string {
  return consoleUrl('billing', ...segments) + modeSearch(mode, query);
}
