const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/** Equals `toISOString()`, which took most of the time of a sitemap with dates. */
export function isoTime(moment: Date): string {
  const year = moment.getUTCFullYear();
  if (year < 1000 || year > 9999) return moment.toISOString();
  const day = `${year}-${TWO_DIGITS[moment.getUTCMonth() + 1]}-${TWO_DIGITS[moment.getUTCDate()]}`;
  const minute = `${TWO_DIGITS[moment.getUTCHours()]}:${TWO_DIGITS[moment.getUTCMinutes()]}`;
  return `${day}T${minute}:${TWO_DIGITS[moment.getUTCSeconds()]}.${String(moment.getUTCMilliseconds()).padStart(3, '0')}Z`;
}
