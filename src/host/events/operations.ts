import type { BusEvent } from '../../protocol/event.ts';
import type { AppState } from '../app-state.ts';
import { HostError } from '../host-error.ts';
import { getComponent } from '../supervisor/find-component.ts';
import { within } from '../supervisor/within.ts';
import { catalogueOf } from './catalogue.ts';
import type { EventBus } from './event-bus.ts';
import type { Lag, StoredEvent } from './event-log.ts';
import {
  type DeadLetterChoice,
  EVENT_PAGE_SIZE,
  type EventFilter,
  type EventOperations,
  type EventRecord,
} from './reports.ts';

const LONGEST_WAIT_MS = 30_000;
/** Stands for the source of system events, where a component's name is expected. */
const SYSTEM = 'system';
const NO_LAG: Lag = { isHolding: false, waiting: 0, retrying: 0, dead: 0 };

export function eventOperations(bus: EventBus, currentState: () => AppState): EventOperations {
  const componentOf = (name: unknown): { did: string; name: string } =>
    getComponent(currentState().app.components, String(name));

  function filterOf({ type, source }: EventFilter): EventFilter {
    const filter = { type: type ? String(type) : undefined };
    if (!source) return filter;
    const { app, env } = currentState();
    const isSystem = source === env.appId || (source === SYSTEM && !app.components.some(({ name }) => name === SYSTEM));
    return { ...filter, source: isSystem ? env.appId : componentOf(source).did };
  }

  function recordMaker(): (stored: StoredEvent) => EventRecord {
    const { app, env } = currentState();
    const names = new Map([[env.appId, SYSTEM], ...app.components.map(({ did, name }) => [did, name] as const)]);
    return ({ seq, json }) => {
      const event = JSON.parse(json) as BusEvent;
      return { seq, sourceName: names.get(event.source) ?? event.source, event };
    };
  }

  async function actOnDead(action: 'replay' | 'discard', { component, seq }: DeadLetterChoice): Promise<number> {
    const { did, name } = componentOf(component);
    const chosen = wholeNumber('seq', seq);
    const count = (await (await bus.log())?.[action](did, chosen)) ?? 0;
    if (count > 0 || chosen === undefined) return count;
    throw new HostError(`${name} has no dead letter ${seq}. See: blockyard events dead ${name}`);
  }

  return {
    eventCatalogue: async () => catalogueOf(currentState()),

    async listEvents({ after, before, limit, ...filter }) {
      const range = { after: wholeNumber('after', after), before: wholeNumber('before', before) };
      const query = { ...filterOf(filter), ...range, limit: pageSize(limit) };
      return ((await (await bus.log())?.list(query)) ?? []).map(recordMaker());
    },

    async tailEvents({ after, waitMs, ...filter }) {
      const { type, source } = filterOf(filter);
      const wait = wholeNumber('waitMs', waitMs, LONGEST_WAIT_MS) ?? 0;
      const from = wholeNumber('after', after) ?? (await (await bus.log())?.list({ limit: 1 }))?.[0]?.seq ?? 0;
      const stored = await eventsAfter(bus, from, wait);
      const events = stored
        .map(recordMaker())
        .filter(({ event }) => (type ?? event.type) === event.type && (source ?? event.source) === event.source);
      return { events, next: stored.at(-1)?.seq ?? from };
    },

    async listSubscribers() {
      const log = await bus.log();
      const reports = currentState().app.components.map(async ({ did, name }) => {
        const { isHolding, oldestAt, ...counts } = (await log?.lag(did)) ?? NO_LAG;
        const isConnected = bus.isConnected(did);
        if (!isHolding && !isConnected && counts.dead === 0) return [];
        return { name, did, isConnected, ...counts, oldestAt: oldestAt ? new Date(oldestAt).toISOString() : undefined };
      });
      return (await Promise.all(reports)).flat();
    },

    async listDeadLetters({ component, after, limit }) {
      const { did, name } = componentOf(component);
      const page = { after: wholeNumber('after', after) ?? 0, limit: pageSize(limit) };
      const recordOf = recordMaker();
      return ((await (await bus.log())?.deadLetters(did, page)) ?? []).map((letter) => ({
        ...recordOf(letter),
        component: name,
        attempts: letter.failures,
        error: letter.error,
        failedAt: new Date(letter.failedAt).toISOString(),
      }));
    },

    replayDeadLetters: (choice) => actOnDead('replay', choice),
    discardDeadLetters: (choice) => actOnDead('discard', choice),

    discardBacklog: async ({ component }) => bus.skipBacklog(componentOf(component).did),
  };
}

async function eventsAfter(bus: EventBus, after: number, waitMs: number): Promise<StoredEvent[]> {
  const read = async (): Promise<StoredEvent[]> =>
    (await (await bus.log())?.list({ after, limit: EVENT_PAGE_SIZE })) ?? [];
  // The watch begins before the first look, so that nothing slips between them.
  let stop = (): void => {};
  const arrived = new Promise<true>((resolve) => {
    stop = bus.watch(() => resolve(true));
  });
  try {
    const found = await read();
    return found.length === 0 && (await within(waitMs, arrived, bus.closing)) ? await read() : found;
  } finally {
    stop();
  }
}

function pageSize(limit: unknown): number {
  return wholeNumber('limit', limit, EVENT_PAGE_SIZE) ?? EVENT_PAGE_SIZE;
}

function wholeNumber(name: string, value: unknown, max = Number.MAX_SAFE_INTEGER): number | undefined {
  if (value === undefined || (Number.isInteger(value) && Number(value) >= 0 && Number(value) <= max)) {
    return value as number | undefined;
  }
  throw new HostError(`"${name}" must be a whole number from 0 to ${max}.`);
}
