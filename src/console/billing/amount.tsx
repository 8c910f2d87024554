import type { ReactNode } from 'react';
import type { PaymentCurrency, SmallestUnits } from '../../payment/types/index.ts';
import { formatAmount } from './format-amount.ts';

interface AmountProps {
  value: SmallestUnits;
  currency: Pick<PaymentCurrency, 'decimal' | 'symbol'>;
  sign?: '+' | '−';
}

export function Amount({ value, currency, sign }: AmountProps): ReactNode {
  return (
    <span className="amount">
      {sign}
      {formatAmount(value, currency.decimal)} <bdi className="amount-unit">{currency.symbol}</bdi>
    </span>
  );
}
