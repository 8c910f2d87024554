// The billing component's API, which a page reaches through the gateway with the user's login.
import { createContext, useContext } from 'react';
import type * as Wire from '../../payment/types/index.ts';
import { Failure } from '../data/failure.ts';
import { request, withQuery } from '../data/request.ts';
import { usePlace } from '../router.tsx';

export type Mode = 'live' | 'test';

/** What the pages use of it. */
export interface BillingApi {
  'GET /me': [undefined, Wire.OwnAccount];
  'GET /customers': [Wire.CustomerQuery, Wire.Page<Wire.CustomerWithBalances>];
  'GET /customers/:id': [undefined, Wire.CustomerWithBalances];
  'GET /payment-currencies': [undefined, Wire.PaymentCurrency[]];
  'GET /meters': [Wire.MeterQuery, Wire.Page<Wire.MeterExpanded>];
  'POST /meters': [Wire.MeterInput, Wire.Meter];
  'PUT /meters/:id/activate': [undefined, Wire.Meter];
  'PUT /meters/:id/deactivate': [undefined, Wire.Meter];
  'GET /meter-events': [Wire.MeterEventQuery, Wire.Page<Wire.MeterEventExpanded>];
  'GET /meter-events/stats': [Wire.MeterEventStatsQuery, Wire.MeterEventStats];
  'POST /meter-events/:id/retry': [undefined, Wire.MeterEvent];
  'POST /meter-events/retry': [undefined, Wire.MeterEventsRetried];
  'GET /credit-grants': [Wire.CreditGrantQuery, Wire.Page<Wire.CreditGrantExpanded>];
  'POST /credit-grants': [Wire.CreditGrantInput, Wire.CreditGrant];
  'GET /credit-transactions': [Wire.CreditTransactionQuery, Wire.Page<Wire.CreditTransactionExpanded>];
}

export interface Billing {
  mode: Mode;
  /** @throws {Failure} */
  call<Name extends keyof BillingApi>(
    name: Name,
    options?: { id?: string; input?: BillingApi[Name][0] },
  ): Promise<BillingApi[Name][1]>;
  exportUrl(name: 'ledger' | 'events', filters: object): string;
}

/** The component's mount point. */
export const BillingMount = createContext('');

export function useMode(): Mode {
  return usePlace().query.get('mode') === 'test' ? 'test' : 'live';
}

export function useBilling(): Billing {
  const base = `${useContext(BillingMount).replace(/\/$/, '')}/api`;
  const mode = useMode();
  const query = { livemode: mode === 'live' };
  return {
    mode,
    async call(name, { id = '', input } = {}) {
      try {
        return (await request(base, name, { params: { id }, input, query })) as BillingApi[typeof name][1];
      } catch (error) {
        throw error instanceof Failure ? asBillings(error) : error;
      }
    },
    exportUrl: (name, filters) => withQuery(`${base}/exports/${name}.csv`, { ...filters, ...query }),
  };
}

/** The console's own words for no answer speak of the host, and the gateway answers in billing's place. */
function asBillings(failure: Failure): Failure {
  const { status, message } = failure;
  return status === 0 || status > 500 ? new Failure('billing_offline', message, status) : failure;
}
