import { useState } from 'react';
import type { LogEntry } from '../../../host/console/api-types.ts';
import { type StreamState, useStream } from '../../data/use-stream.ts';
import { stripAnsi } from '../../text/strip-ansi.ts';
import { useText } from '../../text/use-text.ts';

export interface ShownLine extends LogEntry {
  id: number;
}

/** As many as the host sends to a new connection, so that following again shows no fewer. */
const MAX_LINES = 1000;
const MAX_LINE_LENGTH = 4000;

let lastId = 0;

/** The latest lines, as plain text. Undefined until the first have come. */
export function useLogLines(
  source: string,
  isPaused: boolean,
): { lines?: ShownLine[]; host?: string; state: StreamState } {
  const { logs: text } = useText();
  const [lines, setLines] = useState<ShownLine[]>();
  const [host, setHost] = useState<string>();

  function append(entries: LogEntry[]): void {
    const added = entries.slice(-MAX_LINES).map(toShown);
    setLines((before = []) => [...before, ...added].slice(-MAX_LINES));
  }

  const state = useStream('GET /logs/stream', {
    key: source,
    isPaused,
    query: () => ({ source, lines: MAX_LINES }),
    on: {
      host: setHost,
      recent: (entries) => setLines(entries.map(toShown)),
      lines: append,
      skipped: (count) => append([{ time: new Date().toISOString(), source, kind: 'warn', text: text.skipped(count) }]),
    },
  });
  return { lines, host, state };
}

function toShown(entry: LogEntry): ShownLine {
  const text = stripAnsi(entry.text);
  return { ...entry, id: ++lastId, text: text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text };
}
