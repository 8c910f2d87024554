export const NO_VALUE = '–';

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];
const TIME_UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

export interface Format {
  count(value: number): string;
  /** Three digits at most, for an axis. */
  rounded(value: number): string;
  bytes(value: number | null): string;
  /** From one time to another, in its largest unit. */
  span(from: string, to: string): string;
  date(time: string | number): string;
  dateTime(time: string | number): string;
  clock(time: string | number): string;
  /** Without seconds or a year. */
  dayAndTime(time: string | number): string;
  utcDay(time: string | number): string;
}

export function formatFor(locale: string): Format {
  const number = new Intl.NumberFormat(locale, { maximumFractionDigits: 1 });
  const compact = new Intl.NumberFormat(locale, { notation: 'compact', maximumSignificantDigits: 3 });
  const scientific = new Intl.NumberFormat(locale, { notation: 'scientific', maximumSignificantDigits: 3 });
  const timeFormat = (options: Intl.DateTimeFormatOptions) => {
    const { format } = new Intl.DateTimeFormat(locale, { hourCycle: 'h23', ...options });
    // An event's time is whatever its publisher wrote.
    return (time: string | number) => (Number.isNaN(new Date(time).getTime()) ? String(time) : format(new Date(time)));
  };
  return {
    count: number.format,
    rounded: (value) => (value !== 0 && (value < 1e-4 || value >= 1e15) ? scientific : compact).format(value),
    bytes(value) {
      if (value === null) return NO_VALUE;
      const power = Math.min(Math.floor(Math.log2(Math.max(value, 1)) / 10), BYTE_UNITS.length - 1);
      return `${number.format(value / 1024 ** power)} ${BYTE_UNITS[power]}`;
    },
    span(from, to) {
      const seconds = Math.max(0, Date.parse(to) - Date.parse(from)) / 1000;
      const [unit, size] = TIME_UNITS.find(([, each]) => seconds >= each) ?? TIME_UNITS[3];
      return Math.floor(seconds / size).toLocaleString(locale, { style: 'unit', unit, unitDisplay: 'short' });
    },
    date: timeFormat({ dateStyle: 'medium' }),
    dateTime: timeFormat({ dateStyle: 'medium', timeStyle: 'medium' }),
    clock: timeFormat({ timeStyle: 'medium' }),
    dayAndTime: timeFormat({ month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit' }),
    utcDay: timeFormat({ month: 'short', day: 'numeric', timeZone: 'UTC' }),
  };
}
