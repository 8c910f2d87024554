import type { ReactNode } from 'react';
import type { PaymentCurrency, SmallestUnits } from '../../payment/types/index.ts';
import { formatAmount } from './format-amount.ts';

const UNBROKEN_LENGTH = 30;

interface AmountProps {
  value: SmallestUnits;
  currency: Pick<PaymentCurrency, 'decimal' | 'symbol'>;
  sign?: '+' | '−';
}

export function Amount({ value, currency, sign }: AmountProps): ReactNode {
  const digits = formatAmount(value, currency.decimal);
  return (
    <span className={digits.length + currency.symbol.length > UNBROKEN_LENGTH ? 'amount long' : 'amount'}>
      {sign}
      {digits} <bdi className="amount-unit">{currency.symbol}</bdi>
    </span>
  );
}
