export type Logger = Record<'debug' | 'info' | 'warn' | 'error', (...args: unknown[]) => void>;

const consoleLogger: Logger = {
  debug: (...args) => {
    if (process.env.NODE_ENV === 'development') console.debug(...args);
  },
  info: (...args) => console.info(...args),
  warn: (...args) => console.warn(...args),
  error: (...args) => console.error(...args),
};

let target = consoleLogger;

/** Forwards to the logger last given to `setLogger`, so that a reference taken earlier follows it. */
export const logger: Logger = {
  debug: (...args) => target.debug(...args),
  info: (...args) => target.info(...args),
  warn: (...args) => target.warn(...args),
  error: (...args) => target.error(...args),
};

/** Sends the SDK's messages elsewhere. `setLogger(logger)` goes back to the console. */
export function setLogger(next: Logger): void {
  target = next === logger ? consoleLogger : next;
}
