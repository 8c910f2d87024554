import { Fragment, type ReactNode } from 'react';
import type { Balance } from '../../payment/types/index.ts';
import { useText } from '../text/use-text.ts';
import { Amount } from './amount.tsx';

export function BalanceTiles({ balances }: { balances: Balance[] }): ReactNode {
  const { customers: text } = useText().billing;
  if (balances.length === 0) return null;
  return (
    <dl className="tiles balances">
      {balances.map(({ paymentCurrency: currency, remaining, pending }) => (
        <Fragment key={currency.id}>
          <div>
            <dt>{text.balanceIn(currency.name)}</dt>
            <dd>
              <Amount value={remaining} currency={currency} />
            </dd>
          </div>
          {pending !== '0' && (
            <div>
              <dt>{text.debtIn(currency.name)}</dt>
              <dd className="alarming">
                <Amount value={pending} currency={currency} />
              </dd>
              <dd className="hint">{text.debtHint}</dd>
            </div>
          )}
        </Fragment>
      ))}
    </dl>
  );
}
