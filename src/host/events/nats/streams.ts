import { setTimeout as sleep } from 'node:timers/promises';
import type { StreamConfig } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { HostError } from '../../host-error.ts';
import { CODES, causeOf, hasCode, isNotEnabled, isSilence, unless } from './faults.ts';
import type { Link } from './link.ts';

const DESCRIPTION = 'Blockyard, format 1';
const REPLICAS = 3;
/** Servers that have just started, or lost one of theirs, need some seconds to choose leaders. */
const PATIENCE_MS = 30_000;
const RETRY_MS = 250;
/** What a message needs beside its event: headers, or a dead letter's error. */
const OVERHEAD_BYTES = 16 * 1024;

/** Runs `work` while no other host runs any. JetStream does not make one thing of two that are created at once. */
export type Exclusively = <Result>(work: () => Promise<Result>) => Promise<Result>;

type Config = Partial<StreamConfig> & { name: string };

/** Makes the app's two streams, unless they exist. */
export async function ensureStreams(link: Link, duplicateWindowMs: number, exclusively: Exclusively): Promise<void> {
  const { names } = link;
  const configs: Config[] = [
    { name: names.recordStream, subjects: [`${names.records}.>`], max_msgs_per_subject: 1 },
    // No age limit: only `prune` knows what a subscriber still owes.
    {
      name: names.eventStream,
      subjects: [`${names.log}.>`],
      duplicate_window: nanos(duplicateWindowMs),
      republish: { src: `${names.log}.event.>`, dest: `${names.live}.>` },
    },
  ];
  await patiently(link, async () => {
    for (const config of configs) {
      if (await adopt(link, config)) continue;
      await exclusively(async () => (await adopt(link, config)) || create(link, config));
    }
  });
}

export function checkPayloadLimit({ connection }: Link, maxEventBytes: number): void {
  const [allowed = Number.POSITIVE_INFINITY, needed] = [connection.info?.max_payload, maxEventBytes + OVERHEAD_BYTES];
  if (allowed >= needed) return;
  throw new HostError(
    `NATS takes messages of up to ${allowed} bytes, and an event may need ${needed}. Raise its max_payload, or lower BLOCKYARD_EVENT_MAX_BYTES.`,
  );
}

/** Tries again while JetStream has no leader, and explains any other failure. */
export async function patiently<Result>(link: Link, work: () => Promise<Result>): Promise<Result> {
  for (const deadline = performance.now() + PATIENCE_MS; ; await sleep(RETRY_MS)) {
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof HostError) throw cause;
      const isOff = isNotEnabled(cause) && !link.connection.info?.jetstream;
      if (isOff || hasCode(cause, CODES.notForAccount)) {
        const cure = 'Start nats-server with --jetstream, and enable it for the account in BLOCKYARD_NATS_URL.';
        throw new HostError(`NATS has no JetStream, which keeps the events. ${cure}`, { cause });
      }
      const lacksServers = hasCode(cause, CODES.noPeers, CODES.tooFewServers);
      if ((lacksServers || isSilence(cause)) && performance.now() < deadline) continue;
      const cure = lacksServers
        ? `A NATS cluster needs ${REPLICAS} servers up, with JetStream and free storage.`
        : "See the NATS servers' logs.";
      throw new HostError(`NATS cannot keep the app's events (${causeOf(cause)}). ${cure}`, { cause });
    }
  }
}

/** False if there is no such stream. What its operator has changed is left alone, but for the duplicate window. */
async function adopt({ manager }: Link, { name, duplicate_window }: Config): Promise<boolean> {
  const found = (await manager.streams.info(name).catch(unless(CODES.noStream)))?.config;
  if (!found) return false;
  if (found.description !== DESCRIPTION) {
    throw new HostError(
      `The NATS stream ${name} is described as "${found.description ?? ''}", and this Blockyard knows only "${DESCRIPTION}". Upgrade Blockyard; the stream was left as it is.`,
    );
  }
  if (duplicate_window && found.duplicate_window !== duplicate_window) {
    await manager.streams.update(name, { duplicate_window });
  }
  return true;
}

async function create({ manager }: Link, config: Config): Promise<unknown> {
  const add = (num_replicas: number): Promise<unknown> =>
    manager.streams.add({ ...config, description: DESCRIPTION, storage: 'file', num_replicas });
  return (await add(REPLICAS).catch(unless(CODES.notClustered))) ?? add(1);
}
