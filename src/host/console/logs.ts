import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { HOST_SOURCE, type LogLine } from '../logs/log-line.ts';
import { LogReader } from '../logs/log-reader.ts';
import { getComponent } from '../supervisor/find-component.ts';
import type { LogEntry } from './api-types.ts';
import type { ConsoleContext } from './context.ts';
import { type ConsoleRequest, type Handlers, orNotFound, parseQuery, wholeNumberParameter } from './handlers.ts';
import { LineBuffer, MAX_LINES } from './line-buffer.ts';

const SEND_EVERY_MS = 100;
const DEFAULT_LINES = 200;
/** Of each file. Reading blocks the gateway, and a thousand lines can be 64 MB. */
const MAX_READ_BYTES = 1024 * 1024;

const logQuery = z.object({ source: z.string().optional(), lines: wholeNumberParameter(MAX_LINES) });

interface Selection {
  /** Undefined for all sources. */
  source: string | undefined;
  recent(): Promise<LogLine[]>;
}

export const LOG_HANDLERS = {
  'GET /logs': async (request, context) => ({ lines: (await select(request, context).recent()).map(entryOf) }),
  'GET /logs/stream': streamLogs,
} satisfies Partial<Handlers>;

async function streamLogs(request: ConsoleRequest, context: ConsoleContext): Promise<void> {
  const { source, recent } = select(request, context);
  const stream = context.streams.open(request);
  const waiting = new LineBuffer();
  // Lines before this moment come from the files and the others from the watch, so that each comes once.
  let cutOff = Date.now() + 1;
  const stopWatching = context.logs.watch((lines) => {
    const [first] = lines;
    if (first && first.time.getTime() >= cutOff && (source ?? first.source) === first.source) waiting.add(lines);
  });
  try {
    await sleep(2);
    stream.send('recent', (await recent()).filter(({ time }) => time.getTime() < cutOff).map(entryOf));
    if (context.hostName) stream.send('host', context.hostName);
    cutOff = 0;
    while (stream.isOpen) {
      await stream.drained();
      const { lines, skipped } = waiting.take();
      if (skipped > 0) stream.send('skipped', skipped);
      if (lines.length > 0) stream.send('lines', lines.map(entryOf));
      await sleep(SEND_EVERY_MS);
    }
  } finally {
    stopWatching();
  }
}

function select({ query, state }: ConsoleRequest, { folder, logs }: ConsoleContext): Selection {
  const { source, lines: count = DEFAULT_LINES } = parseQuery(logQuery, query);
  const all = [
    ...state.app.components.map((component) => ({ ...component, file: folder.logOf(component.did) })),
    { did: '', name: HOST_SOURCE, title: '', manifest: { name: '' }, file: folder.hostLog },
  ];
  const chosen = source === undefined ? undefined : orNotFound(() => getComponent(all, source));
  return {
    source: chosen?.name,
    async recent() {
      await logs.flushed();
      const lines = (chosen ? [chosen] : all)
        .flatMap(({ file, name }) => new LogReader(file, name).last(count, MAX_READ_BYTES))
        .sort((a, b) => a.time.getTime() - b.time.getTime());
      return lines.slice(Math.max(0, lines.length - count));
    },
  };
}

function entryOf(line: LogLine): LogEntry {
  return { ...line, time: line.time.toISOString() };
}
