/** Every digit, in human units, as both English and Chinese write it: `1,234.5`. */
export function formatAmount(smallestUnits: string | bigint, decimal: number): string {
  const amount = BigInt(smallestUnits);
  const one = 10n ** BigInt(decimal);
  const fraction = String(amount % one)
    .padStart(decimal, '0')
    .replace(/0+$/, '');
  return (amount / one).toLocaleString('en') + (fraction && `.${fraction}`);
}

/** Statistics come in human units, which cannot be added up exactly as they are. */
export function toSmallestUnits(human: string, decimal: number): bigint {
  const [whole = '', fraction = ''] = human.split('.');
  return BigInt(whole + fraction.padEnd(decimal, '0'));
}
