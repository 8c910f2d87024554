import { existsSync } from 'node:fs';
import type { Delivery, EventLog, LogSource, StoredEvent } from '../event-log.ts';
import { LogThread } from './log-thread.ts';

/** The log of an app on one machine: a SQLite file, worked on by a thread of its own. */
export function sqliteLogAt(file: string): LogSource {
  return { exists: () => existsSync(file), open: (onBroken) => open(file, onBroken) };
}

async function open(file: string, onBroken: (error: Error) => void): Promise<EventLog> {
  const watchers: ((events: StoredEvent[]) => void)[] = [];
  const readers = new Map<number, (deliveries: Delivery[]) => void>();
  let lastReaderId = 0;
  let isOpen = false;
  const thread = new LogThread(file, {
    onDeliveries: (id, deliveries) => readers.get(id)?.(deliveries),
    onBroken: (error) => isOpen && onBroken(error),
  });
  try {
    await thread.ask('consumers');
    isOpen = true;
  } catch (error) {
    await thread.terminate();
    throw error;
  }

  return {
    async append(events) {
      const numbers = await thread.ask('append', events);
      const stored = events.map(({ json }, index) => ({ seq: numbers[index] ?? 0, json })).filter(({ seq }) => seq > 0);
      if (stored.length > 0) for (const watcher of watchers) watcher(stored);
    },
    watch: (listener) => void watchers.push(listener),
    list: (query) => thread.ask('list', query),
    prune: (storedBefore) => thread.ask('prune', storedBefore),
    consumers: () => thread.ask('consumers'),
    addConsumer: (name) => thread.ask('addConsumer', name),
    removeConsumer: (name) => thread.ask('removeConsumer', name),
    read(consumer, window, deliver) {
      const id = ++lastReaderId;
      readers.set(id, deliver);
      thread.tell('openReader', id, consumer, window);
      return {
        ack: (seq) => thread.tell('settle', id, seq),
        retry: (seq, error, delayMs) => thread.tell('settle', id, seq, { error, delayMs }),
        bury: (seq, error) => thread.tell('settle', id, seq, { error }),
        close() {
          readers.delete(id);
          thread.tell('closeReader', id);
        },
      };
    },
    stopHolding: (consumer) => thread.ask('stopHolding', consumer),
    skipBacklog: (consumer) => thread.ask('skipBacklog', consumer),
    lag: (consumer) => thread.ask('lag', consumer),
    deadLetters: (consumer, page) => thread.ask('deadLetters', consumer, page),
    replay: (consumer, seq) => thread.ask('replay', consumer, seq),
    discard: (consumer, seq) => thread.ask('discard', consumer, seq),
    close() {
      readers.clear();
      return thread.ask('close').finally(() => thread.terminate());
    },
  };
}
