export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

/** One line of the host's own, or of a component's output. */
export interface LogLine {
  time: Date;
  /** A component's name, or `blockyard`. */
  source: string;
  kind: LogLevel | 'stdout' | 'stderr';
  text: string;
}

export const HOST_SOURCE = 'blockyard';

const STORED_LINE = /^(\d{4}-\S+Z) (debug|info|warn|error|stdout|stderr) (.*)$/s;

/** Files hold plain text, for `grep` and `tail`. A message of several lines gets the prefix on each. */
export function toStoredText({ time, kind, text }: LogLine): string {
  const prefix = `${time.toISOString()} ${kind} `;
  return `${prefix}${text.replaceAll('\n', `\n${prefix}`)}\n`;
}

export function fromStoredText(stored: string, source: string): LogLine | undefined {
  const [, time, kind, text = ''] = STORED_LINE.exec(stored) ?? [];
  return time ? { time: new Date(time), source, kind: kind as LogLine['kind'], text } : undefined;
}
