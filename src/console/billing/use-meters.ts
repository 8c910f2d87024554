import type { MeterExpanded } from '../../payment/types/index.ts';
import { type Data, useData } from '../data/use-data.ts';
import { useBilling } from './use-billing.ts';

const POLL_MS = 10_000;
const MAX_METERS = 1000;

/** The meters to choose from, oldest first. */
export function useMeters(): Data<MeterExpanded[]> {
  const { call } = useBilling();
  async function load(): Promise<MeterExpanded[]> {
    const meters: MeterExpanded[] = [];
    for (let page = 1; ; page++) {
      // No size is named, since billing's limit on it may have been lowered.
      const { list, count } = await call('GET /meters', { input: { page, order: 'created_at:ASC' } });
      meters.push(...list);
      if (list.length === 0 || meters.length >= Math.min(count, MAX_METERS)) return meters;
    }
  }
  return useData(load, '', POLL_MS);
}
