import type { Job, Progress } from '../backup/progress.ts';
import { HostError } from '../host/host-error.ts';

const REDRAW_MS = 100;
const PLAIN_LINE_MS = 10_000;
const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';

type Screen = Pick<NodeJS.WriteStream, 'write'> & Partial<Pick<NodeJS.WriteStream, 'isTTY' | 'columns'>>;
type Unit = Parameters<Progress['begin']>[2];

/** Shows a job's progress on standard error, and lets Ctrl-C or SIGTERM end it in good order. */
export async function runJob<Result>(work: (job: Job) => Promise<Result>): Promise<Result> {
  const progress = progressDisplay(process.stderr);
  const stopping = new AbortController();
  const stop = (): void => stopping.abort(new HostError('Stopped before it was done.'));
  process.once('SIGINT', stop).once('SIGTERM', stop);
  try {
    return await work({ progress, signal: stopping.signal });
  } finally {
    progress.end();
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}

/** One live line on a terminal. Elsewhere a line for each step, and one more every ten seconds. */
export function progressDisplay(screen: Screen): Progress & { end(): void } {
  const isLive = Boolean(screen.isTTY) && process.env.TERM !== 'dumb';
  let step = { title: '', total: 0, unit: 'files' as Unit, done: 0 };
  let shownAt = 0;

  function show(): void {
    shownAt = performance.now();
    const { title, total, unit, done } = step;
    const share = Math.min(1, done / total);
    const bar = isLive ? `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}] ` : '';
    const line =
      total > 0
        ? `${title}: ${bar}${Math.floor(share * 100)}% of ${quantity(total, unit)}`
        : `${title}${done > 0 ? `: ${quantity(done, unit)}` : ''}`;
    // A line that wraps could not be drawn over.
    screen.write(isLive ? CLEAR_LINE + line.slice(0, (screen.columns || 80) - 1) : `${line}\n`);
  }

  const end = (): void => void (isLive && screen.write(CLEAR_LINE));
  return {
    end,
    begin(title, total, unit) {
      step = { title, total, unit, done: 0 };
      if (isLive) return show();
      shownAt = performance.now();
      screen.write(`${title}${total > 0 ? ` (${quantity(total, unit)})` : ''}\n`);
    },
    advance(amount) {
      step.done += amount;
      if (performance.now() - shownAt >= (isLive ? REDRAW_MS : PLAIN_LINE_MS)) show();
    },
    warn(message) {
      end();
      // It may hold a file's name, which a component's user may have chosen.
      screen.write(`warning: ${message.replace(/\p{Cc}/gu, '?')}\n`);
    },
  };
}

export function quantity(amount: number, unit: Unit): string {
  if (unit !== 'bytes' || amount < 1000) {
    return `${amount.toLocaleString('en')} ${amount === 1 ? unit.slice(0, -1) : unit}`;
  }
  const power = Math.min(4, Math.floor(Math.log10(amount) / 3));
  return `${(amount / 1000 ** power).toFixed(1)} ${'kMGT'[power - 1]}B`;
}
