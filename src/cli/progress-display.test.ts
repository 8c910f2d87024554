import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { progressDisplay } from './progress-display.ts';

beforeEach(() => void vi.useFakeTimers().stubEnv('TERM', 'xterm'));
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

function shownOn(screen: { isTTY?: boolean; columns?: number }) {
  const shown: unknown[] = [];
  const progress = progressDisplay({ ...screen, write: (text) => shown.push(text) > 0 });
  progress.begin('Writing', 4_000_000, 'bytes');
  for (const wait of [0, 200, 10_000]) {
    vi.advanceTimersByTime(wait);
    progress.advance(1_000_000);
  }
  progress.warn('a\x1b[2Jb');
  progress.end();
  return shown.join('');
}

test('a pipe gets plain lines, ten seconds apart', () => {
  expect(shownOn({})).toBe('Writing (4.0 MB)\nWriting: 75% of 4.0 MB\nwarning: a?[2Jb\n');
});

test('a terminal gets one line that is drawn over, fits its width, and is cleared', () => {
  expect(shownOn({ isTTY: true, columns: 36 }).split('\r\x1b[K')).toEqual([
    '',
    'Writing: [--------------------] 0% ',
    'Writing: [##########----------] 50%',
    'Writing: [###############-----] 75%',
    'warning: a?[2Jb\n',
    '',
  ]);
});
