// For apps whose credit is counted in a national currency.

export const CURRENCY_SYMBOLS: Readonly<Record<string, string>> = {
  AUD: 'A$',
  CAD: 'C$',
  CHF: 'Fr',
  CNY: '¥',
  EUR: '€',
  GBP: '£',
  HKD: 'HK$',
  INR: '₹',
  JPY: '¥',
  KRW: '₩',
  NZD: 'NZ$',
  SGD: 'S$',
  USD: '$',
};

export function hasCurrencySymbol(code: string): boolean {
  return Object.hasOwn(CURRENCY_SYMBOLS, code);
}

export function getCurrencySymbol(code: string): string | undefined {
  return hasCurrencySymbol(code) ? CURRENCY_SYMBOLS[code] : undefined;
}

/** Such as `€5 credits` for the unit `EUR`, and `5 minutes` for one that is no currency's code. */
export function formatCreditAmount(humanAmount: string, unit = '', showUnit = true): string {
  if (hasCurrencySymbol(unit)) return `${getCurrencySymbol(unit)}${humanAmount} credits`;
  return showUnit && unit ? `${humanAmount} ${unit}` : humanAmount;
}
