import { useEffect, useEffectEvent, useState } from 'react';
import type { ConsoleStreams } from '../../host/console/api-types.ts';
import { apiUrl } from './api.ts';
import { repeat } from './repeat.ts';

export type StreamState = 'connecting' | 'live' | 'paused';

const RECONNECT_MS = 1500;

interface StreamOptions<Name extends keyof ConsoleStreams> {
  /** Stands for what `query` asks for: a new one connects anew. */
  key: string;
  /** Asked before each connection. */
  query(signal: AbortSignal): ConsoleStreams[Name]['request'] | Promise<ConsoleStreams[Name]['request']>;
  on: {
    [Message in keyof ConsoleStreams[Name]['messages']]: (data: ConsoleStreams[Name]['messages'][Message]) => void;
  };
  isPaused: boolean;
}

/** Listens to server-sent events. A hidden tab lets go of its connection, since a browser has only six for a host. */
export function useStream<Name extends keyof ConsoleStreams>(name: Name, options: StreamOptions<Name>): StreamState {
  const { key, isPaused } = options;
  const [isLive, setLive] = useState(false);

  const listen = useEffectEvent(async (signal: AbortSignal) => {
    const url = apiUrl(name.replace('GET ', ''), await options.query(signal));
    if (signal.aborted || document.hidden) return;
    const source = new EventSource(url);
    source.onopen = () => setLive(true);
    for (const [message, handle] of Object.entries(options.on as Record<string, (data: unknown) => void>)) {
      source.addEventListener(message, ({ data }) => handle(JSON.parse(data)));
    }
    await untilOver(source, signal);
    source.close();
    setLive(false);
  });

  useEffect(() => {
    if (isPaused) return;
    const controller = new AbortController();
    void repeat(controller.signal, async () => {
      // The page learns of a failed query from the query itself.
      await listen(controller.signal).catch(() => {});
      return RECONNECT_MS;
    });
    return () => controller.abort();
  }, [key, isPaused]);

  if (isPaused) return 'paused';
  return isLive ? 'live' : 'connecting';
}

/** An `EventSource` gives up for good after an error status, so reconnecting is not left to it. */
async function untilOver(source: EventSource, signal: AbortSignal): Promise<void> {
  const listening = new AbortController();
  await new Promise((resolve) => {
    source.onerror = resolve;
    signal.addEventListener('abort', resolve, { signal: listening.signal });
    document.addEventListener('visibilitychange', resolve, { signal: listening.signal });
  });
  listening.abort();
}
