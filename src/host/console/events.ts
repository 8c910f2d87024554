import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { parseInput } from '../../http/parse-input.ts';
import { EVENT_PAGE_SIZE } from '../events/reports.ts';
import type { ConsoleContext } from './context.ts';
import { type ConsoleRequest, componentName, type Handlers, parseQuery, wholeNumberParameter } from './handlers.ts';

const WAIT_MS = 5000;
/** Lets the events of a busy app gather into fewer messages. */
const PAUSE_MS = 100;

const page = z.object({ after: wholeNumberParameter(), limit: wholeNumberParameter(EVENT_PAGE_SIZE) });
const filter = z.object({ type: z.string().optional(), source: z.string().optional(), after: wholeNumberParameter() });
const listing = filter.extend({ ...page.shape, before: wholeNumberParameter() });
const choice = z.strictObject({ seq: z.int().min(0).optional() });

export const EVENT_HANDLERS = {
  'GET /events/catalogue': (_, { operations }) => operations.eventCatalogue({}),
  'GET /events': async ({ query }, { operations }) => ({
    events: await operations.listEvents(parseQuery(listing, query)),
  }),
  'GET /events/stream': streamEvents,
  'GET /subscribers': async (_, { operations }) => ({ subscribers: await operations.listSubscribers({}) }),
  'GET /subscribers/:name/dead-letters': async (request, { operations, logs }) => {
    const query = { component: componentName(request), ...parseQuery(page, request.query) };
    const letters = await operations.listDeadLetters(query);
    // A handler's error may quote a secret, such as the URL that it failed to fetch.
    return { deadLetters: letters.map((letter) => ({ ...letter, error: logs.redactor.redact(letter.error) })) };
  },
  'POST /subscribers/:name/dead-letters/replay': async (request, { operations }) => ({
    count: await operations.replayDeadLetters(chosenLetters(request)),
  }),
  'POST /subscribers/:name/dead-letters/discard': async (request, { operations }) => ({
    count: await operations.discardDeadLetters(chosenLetters(request)),
  }),
  'POST /subscribers/:name/backlog/discard': async (request, { operations }) => ({
    count: await operations.discardBacklog({ component: componentName(request) }),
  }),
} satisfies Partial<Handlers>;

/** Strict, because a misspelt `seq` would choose them all. */
function chosenLetters(request: ConsoleRequest): { component: string; seq?: number } {
  return { component: componentName(request), ...parseInput(choice, request.body) };
}

/** Reads from the log as fast as the client takes it, so a slow one costs no memory and misses nothing. */
async function streamEvents(request: ConsoleRequest, { operations, streams }: ConsoleContext): Promise<void> {
  const resumeAt = request.req.headers['last-event-id'];
  if (resumeAt) request.query.set('after', String(resumeAt));
  const query = parseQuery(filter, request.query);
  let { events, next } = await operations.tailEvents(query);
  const stream = streams.open(request);
  while (stream.isOpen) {
    if (events.length > 0) stream.send('events', events, next);
    else stream.markPosition(next);
    await stream.drained();
    if (events.length < EVENT_PAGE_SIZE) await sleep(PAUSE_MS);
    if (stream.isOpen) ({ events, next } = await operations.tailEvents({ ...query, after: next, waitMs: WAIT_MS }));
  }
}
