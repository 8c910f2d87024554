import { within } from '../../supervisor/within.ts';
import type { EventLog, LogSource } from '../event-log.ts';
import { Consumers } from './consumers.ts';
import { EventStream } from './event-stream.ts';
import { ANSWER_MS, Link } from './link.ts';
import { NatsReader } from './reader.ts';
import { Records } from './records.ts';
import { checkPayloadLimit, type Exclusively, ensureStreams } from './streams.ts';

export interface NatsLogOptions {
  urls: string[];
  appId: string;
  duplicateWindowMs: number;
  maxEventBytes: number;
  exclusively: Exclusively;
  /** Gets the cause when NATS goes away, and undefined when it is back. */
  onOutage(outage: Error | undefined): void;
}

/** The log of an app on several machines: JetStream streams that all its hosts share. */
export function natsLogAt(options: NatsLogOptions): LogSource {
  return { isShared: true, exists: () => true, open: (onBroken) => open(options, onBroken) };
}

async function open(options: NatsLogOptions, onBroken: (error: Error) => void): Promise<EventLog> {
  const link = await Link.open(options.urls, options.appId);
  try {
    checkPayloadLimit(link, options.maxEventBytes);
    await ensureStreams(link, options.duplicateWindowMs, options.exclusively);
  } catch (error) {
    await link.close();
    throw error;
  }
  const log = logOn(link, options.exclusively);
  link.monitor({
    onOutage: options.onOutage,
    onLoss() {
      void log.close();
      onBroken(new Error(`NATS no longer has the stream ${link.names.eventStream}. An empty one takes its place.`));
    },
  });
  return log;
}

function logOn(link: Link, exclusively: Exclusively): EventLog {
  const events = new EventStream(link);
  const records = new Records(link);
  const consumers = new Consumers(link, events, records, exclusively);
  const readers = new Set<NatsReader>();
  const underWay = new Set<Promise<void>>();
  let closing: Promise<void> | undefined;

  /** Runs after all that this host's readers have answered so far. */
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> =>
    link.ask(() => within(ANSWER_MS, Promise.all(underWay)).then(work));
  const oneOrAllDead = async (name: string, seq?: number): Promise<number[]> =>
    seq === undefined ? records.seqs('dead', name) : [seq];

  async function close(): Promise<void> {
    for (const reader of readers) reader.close();
    const flushed = Promise.all(underWay).then(() => link.connection.flush());
    if (!link.outage) await within(ANSWER_MS, flushed).catch(() => {});
    flushed.catch(() => {});
    await link.close();
  }

  return {
    get outage() {
      return link.outage;
    },
    append: (batch) => link.ask(async () => void (await events.append(batch))),
    watch: (listener) => events.watch(listener),
    list: (query) => link.ask(() => events.list(query)),
    prune: (storedBefore) => inTurn(() => consumers.prune(storedBefore)),
    consumers: () => link.ask(() => consumers.names()),
    addConsumer: (name) => link.ask(() => consumers.add(name)),
    removeConsumer: (name) => inTurn(() => consumers.remove(name)),
    attend: (names) =>
      link.ask(async () => {
        for (const reader of readers) if (!reader.isClosed) await consumers.noteReader(reader.consumer);
        return consumers.attend(names);
      }),
    lastReadAt: (name) => link.ask(() => consumers.lastReadAt(name)),
    read(consumer, window, deliver) {
      const reader = new NatsReader({
        link,
        records,
        consumer,
        window,
        deliver,
        // After what an earlier reader gives back, so that this one gets it first.
        prepare: () => inTurn(() => consumers.noteReader(consumer)),
        track(work) {
          underWay.add(work);
          void work.then(() => underWay.delete(work));
        },
      });
      for (const each of readers) if (each.isClosed) readers.delete(each);
      readers.add(reader);
      return reader;
    },
    stopHolding: (name) => inTurn(() => consumers.setHolding(name, false)),
    skipBacklog: (name) => inTurn(() => consumers.skipBacklog(name)),
    lag: (name) => inTurn(() => consumers.lag(name)),
    deadLetters: (name, { after, limit }) =>
      inTurn(async () => {
        const seqs = (await records.seqs('dead', name)).filter((seq) => seq > after).slice(0, limit);
        return (await records.getEach('dead', name, seqs)).map(({ seq, json, value }) => ({ seq, json, ...value }));
      }),
    replay: (name, seq) =>
      inTurn(async () => {
        const seqs = await oneOrAllDead(name, seq);
        const count = await records.take('dead', name, seqs, ({ json, revision }, each) =>
          events.appendCopy(name, { seq: each, json }, revision),
        );
        if (count > 0) await consumers.setHolding(name, true);
        return count;
      }),
    discard: (name, seq) => inTurn(async () => records.take('dead', name, await oneOrAllDead(name, seq))),
    close: () => (closing ??= close()),
  };
}
