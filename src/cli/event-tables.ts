import type { Catalogue } from '../host/events/catalogue.ts';
import type { DeadLetterRecord, EventRecord, SubscriberReport } from '../host/events/reports.ts';
import { paint, print, printTable } from './output.ts';

const CELL_LENGTH = 72;

export function printEvents(records: EventRecord[]): void {
  printOr('There are no such events.', ['#', 'TIME', 'SOURCE', 'TYPE', 'OBJECT'], records.map(cellsOf));
}

export function eventLine(record: EventRecord): string {
  const [seq, time, source, type = '', object] = cellsOf(record).map(printable);
  return [paint('dim', `${seq}  ${time}`), source, paint('bold', type), object].join('  ');
}

export function printCatalogue({ sources, events }: Catalogue): void {
  const titleOf = (did: string): string =>
    did === sources[0]?.did ? 'system' : (sources.find((each) => each.did === did)?.title ?? did);
  printOr(
    '',
    ['TYPE', 'SOURCE', 'DESCRIPTION'],
    events.map((event) => [event.type, titleOf(event.source), event.description]),
  );
}

export function printSubscribers(reports: SubscriberReport[]): void {
  printOr(
    'No component has subscribed.',
    ['NAME', 'CONNECTED', 'WAITING', 'RETRYING', 'DEAD', 'OLDEST'],
    reports.map(({ name, isConnected, waiting, retrying, dead, oldestAt = '-' }) =>
      [name, isConnected ? 'yes' : 'no', waiting, retrying, dead, oldestAt].map(String),
    ),
  );
}

export function printDeadLetters(letters: DeadLetterRecord[]): void {
  printOr(
    'There are no dead letters.',
    ['SUBSCRIBER', '#', 'TYPE', 'ATTEMPTS', 'FAILED', 'ERROR'],
    letters.map(({ component, seq, event, attempts, failedAt, error }) =>
      [component, seq, event.type, attempts, failedAt, shortened(error)].map(String),
    ),
  );
  if (letters.length > 0) print('\nTo deliver them again: blockyard events replay [subscriber] [#]');
}

function cellsOf({ seq, sourceName, event: { time, type, data } }: EventRecord): string[] {
  return [String(seq), time, sourceName, type, shortened(JSON.stringify(data.object) ?? '')];
}

function printOr(ifEmpty: string, heading: string[], rows: string[][]): void {
  if (rows.length === 0) print(ifEmpty);
  else
    printTable(
      heading,
      rows.map((row) => row.map(printable)),
    );
}

function shortened(text: string): string {
  return text.length > CELL_LENGTH ? `${text.slice(0, CELL_LENGTH - 1)}…` : text;
}

/** Events and errors carry users' text, which must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}
