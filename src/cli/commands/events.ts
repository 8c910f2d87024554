import type { Command } from 'commander';
import { askHost } from '../../host/control/control-client.ts';
import {
  type DeadLetterRecord,
  EVENT_PAGE_SIZE,
  type EventFilter,
  type EventRecord,
} from '../../host/events/reports.ts';
import { HostError } from '../../host/host-error.ts';
import { eventLine, printCatalogue, printDeadLetters, printEvents, printSubscribers } from '../event-tables.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { wholeNumber } from '../option-values.ts';
import { print, printJson } from '../output.ts';

const TAIL_WAIT_MS = 2000;
const count = wholeNumber(1, 100_000);
const eventNumber = wholeNumber(1, Number.MAX_SAFE_INTEGER);

type ViewOptions = LocationOptions & EventFilter & { json?: boolean; limit: number };

export function addEventsCommand(program: Command): void {
  const events = program.command('events').description('see the events of a running app, and mend failed deliveries');
  const command = (name: string, description: string): Command =>
    withLocationOptions(events.command(name)).description(description);
  const view = (name: string, description: string): Command =>
    command(name, description).option('--json', 'print JSON');
  const filtered = (name: string, description: string): Command =>
    view(name, description)
      .option('--type <type>', 'only events of this type')
      .option('--source <name>', 'only events of this component, or "system"');

  filtered('list', 'print the latest events')
    .option('-n, --limit <n>', 'how many', count, 20)
    .action(async (options: ViewOptions) => show(await latest(options), options, printEvents));
  filtered('tail', 'print events as they are published').action(tail);
  view('types', 'list the events that can be published').action(async (options: ViewOptions) =>
    show(await askHost(dataFolderOf(options), 'eventCatalogue', {}), options, printCatalogue),
  );
  view('subscribers', 'show how far behind each subscriber is').action(async (options: ViewOptions) =>
    show(await askHost(dataFolderOf(options), 'listSubscribers', {}), options, printSubscribers),
  );
  view('dead', 'list the events on which a subscriber failed for good')
    .argument('[component]', 'one subscriber')
    .option('-n, --limit <n>', 'how many for each subscriber, oldest first', count, EVENT_PAGE_SIZE)
    .action(async (name: string | undefined, options: ViewOptions) =>
      show(await deadLetters(name, options), options, printDeadLetters),
    );
  command('replay', 'deliver dead letters again')
    .argument('[component]', 'one subscriber (default: all)')
    .argument('[number]', 'one of its dead letters (default: all)', eventNumber)
    .action(replay);
  command('discard', 'give up on events of one subscriber')
    .argument('<component>', 'the subscriber')
    .argument('[number]', 'one dead letter', eventNumber)
    .option('--dead', 'all its dead letters')
    .option('--waiting', 'all events that it has yet to handle')
    .action(discard);
}

function show<Value>(value: Value, { json }: ViewOptions, printText: (value: Value) => void): void {
  if (json) printJson(value);
  else printText(value);
}

async function latest({ type, source, limit, ...location }: ViewOptions): Promise<EventRecord[]> {
  const records: EventRecord[] = [];
  for (;;) {
    const input = { type, source, before: records[0]?.seq, limit: Math.min(limit - records.length, EVENT_PAGE_SIZE) };
    const page = await askHost(dataFolderOf(location), 'listEvents', input);
    records.unshift(...page);
    if (page.length < input.limit || records.length === limit) return records;
  }
}

async function tail({ type, source, json, ...location }: ViewOptions): Promise<void> {
  const folder = dataFolderOf(location);
  let { next } = await askHost(folder, 'tailEvents', { type, source }).then(printPage);
  let isRead = true;
  process.stdout.once('error', () => {
    isRead = false;
  });
  process.stderr.write('Waiting for events. Press Ctrl-C to stop.\n');
  while (isRead) {
    ({ next } = await askHost(folder, 'tailEvents', { type, source, after: next, waitMs: TAIL_WAIT_MS }).then(
      printPage,
    ));
  }

  function printPage(page: { events: EventRecord[]; next: number }): { next: number } {
    for (const record of page.events) print(json ? JSON.stringify(record) : eventLine(record));
    return page;
  }
}

async function deadLetters(name: string | undefined, options: ViewOptions): Promise<DeadLetterRecord[]> {
  const letters: DeadLetterRecord[] = [];
  for (const component of name ? [name] : await withDeadLetters(options)) {
    for (let after = 0, left = options.limit; left > 0; ) {
      const input = { component, after, limit: Math.min(left, EVENT_PAGE_SIZE) };
      const page = await askHost(dataFolderOf(options), 'listDeadLetters', input);
      letters.push(...page);
      after = page.at(-1)?.seq ?? after;
      left = page.length < input.limit ? 0 : left - page.length;
    }
  }
  return letters;
}

async function replay(name: string | undefined, seq: number | undefined, options: LocationOptions): Promise<void> {
  const components = name ? [name] : await withDeadLetters(options);
  if (components.length === 0) print('There are no dead letters.');
  for (const component of components) {
    const replayed = await askHost(dataFolderOf(options), 'replayDeadLetters', { component, seq });
    print(`Queued ${counted(replayed, 'dead letter')} for ${component} again.`);
  }
}

async function discard(
  component: string,
  seq: number | undefined,
  options: LocationOptions & { dead?: boolean; waiting?: boolean },
): Promise<void> {
  if ([seq, options.dead, options.waiting].filter(Boolean).length !== 1) {
    throw new HostError('Say what to discard, with one of: the number of a dead letter, --dead, or --waiting.');
  }
  const folder = dataFolderOf(options);
  const discarded = options.waiting
    ? counted(await askHost(folder, 'discardBacklog', { component }), 'waiting event')
    : counted(await askHost(folder, 'discardDeadLetters', { component, seq }), 'dead letter');
  print(`Discarded ${discarded} of ${component}.`);
}

async function withDeadLetters(location: LocationOptions): Promise<string[]> {
  const subscribers = await askHost(dataFolderOf(location), 'listSubscribers', {});
  return subscribers.filter(({ dead }) => dead > 0).map(({ name }) => name);
}

function counted(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
