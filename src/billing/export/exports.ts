// The ledger and the events as CSV, with the filters of their lists.
import { expandEvents, expandTransactions } from '../api/expand.ts';
import type { BillingRequest } from '../api/route.ts';
import { matchingEntries } from '../api/routes/credit-transactions.ts';
import { matchingEvents } from '../api/routes/meter-events.ts';
import { EVENT_COLUMNS, LEDGER_COLUMNS } from './columns.ts';
import { readInPages } from './read-in-pages.ts';
import { sendCsv } from './send-csv.ts';

export async function ledger(request: BillingRequest): Promise<void> {
  const { db } = request.billing;
  const { matches } = await matchingEntries(request);
  const pages = readInPages(db, 'ledger_entries', matches, expandTransactions);
  await sendCsv(request.res, { fileName: fileName('ledger', request), columns: LEDGER_COLUMNS, pages });
}

export async function events(request: BillingRequest): Promise<void> {
  const { db } = request.billing;
  const { matches } = await matchingEvents(request);
  const pages = readInPages(db, 'meter_events', matches, expandEvents);
  await sendCsv(request.res, { fileName: fileName('events', request), columns: EVENT_COLUMNS, pages });
}

function fileName(subject: string, { livemode }: BillingRequest): string {
  return `${subject}-${livemode ? 'live' : 'test'}-${new Date().toISOString().slice(0, 10)}.csv`;
}
