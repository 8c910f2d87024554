import { Option } from 'commander';
import { HOST_SOURCE, type LogLine } from '../host/logs/log-line.ts';
import { paint, print, type Style } from './output.ts';

export type LogFormat = 'pretty' | 'json';
export type LogPrinter = (line: LogLine) => void;

const SOURCE_COLOURS: Style[] = ['cyan', 'magenta', 'green', 'blue', 'yellow'];
const MAX_UNREAD_BYTES = 4 * 1024 * 1024;

export function logFormatOption(): Option {
  return new Option(
    '--log-format <format>',
    'how lines are printed (default: pretty on a terminal, else json)',
  ).choices(['pretty', 'json']);
}

/** @param options.mayDrop Drops lines while nobody reads the output, rather than stall the caller. */
export async function createLogPrinter(format: LogFormat | undefined, { mayDrop = false } = {}): Promise<LogPrinter> {
  const isPretty = format ? format === 'pretty' : process.stdout.isTTY;
  return isPretty ? prettyPrinter(mayDrop) : jsonPrinter(mayDrop);
}

function prettyPrinter(mayDrop: boolean): LogPrinter {
  const colours = new Map<string, Style>([[HOST_SOURCE, 'bold']]);
  let width = HOST_SOURCE.length;
  return ({ time, source, kind, text }) => {
    if (mayDrop && process.stdout.writableLength > MAX_UNREAD_BYTES) return;
    const colour = colours.get(source) ?? (SOURCE_COLOURS[(colours.size - 1) % SOURCE_COLOURS.length] as Style);
    colours.set(source, colour);
    width = Math.max(width, source.length);
    const prefix = `${paint('dim', time.toTimeString().slice(0, 8))} ${paint(colour, source.padEnd(width))} ${paint('dim', '|')} `;
    const label = { warn: paint('yellow', 'warning: '), error: paint('red', 'error: ') }[kind as string] ?? '';
    print(`${prefix}${label}${text.replaceAll('\n', `\n${prefix}`)}`);
  };
}

async function jsonPrinter(mayDrop: boolean): Promise<LogPrinter> {
  const { pino } = await import('pino');
  const write = (text: string): void => {
    if (!mayDrop || process.stdout.writableLength <= MAX_UNREAD_BYTES) process.stdout.write(text);
  };
  const logger = pino(
    { level: 'debug', base: null, timestamp: false, formatters: { level: (level) => ({ level }) } },
    { write },
  );
  return ({ time, source, kind, text }) => {
    const isOutput = kind === 'stdout' || kind === 'stderr';
    logger[isOutput ? 'info' : kind]({ time, component: source, stream: isOutput ? kind : undefined }, '%s', text);
  };
}
