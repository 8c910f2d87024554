/** Turns an amount in a currency's smallest unit into human units, exactly and with no trailing zeros. */
export function formatAmount(amount: bigint | string, decimal: number): string {
  const value = BigInt(amount);
  if (value < 0n) return `-${formatAmount(-value, decimal)}`;
  const digits = value.toString().padStart(decimal + 1, '0');
  const point = digits.length - decimal;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return fraction ? `${digits.slice(0, point)}.${fraction}` : digits.slice(0, point);
}
