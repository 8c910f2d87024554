import { insertRows } from '../../store/dialect.ts';
import { formatAmount } from '../amounts.ts';
import { Refusal } from '../refusal.ts';
import { addToRollups } from '../statistics/rollups.ts';
import { admit } from './admit.ts';
import type { Session } from './books.ts';
import { Journal } from './journal.ts';
import { openAccount } from './open-accounts.ts';
import { settleIfDue } from './settlement.ts';
import type { Consumed, Recorded, UsageInput } from './types.ts';

/** A lack of credit is returned and not thrown, so that the transaction commits the warning about it. */
export async function consume(session: Session, input: UsageInput): Promise<Consumed | Refusal> {
  const admitted = (await admit(session, [[input]], (stored) => stored.prepaid === 1))[0]?.[0] as Recorded | Refusal;
  if (admitted instanceof Refusal) return admitted;
  const { event, currency, replayed } = admitted;

  await settleIfDue(session, event.customer_id);
  const journal = new Journal(session);
  const account = await openAccount(journal, event.customer_id);
  const available = account.available(event.currency_id, event.subscription_id);
  if (replayed) return { ...admitted, available };

  const value = BigInt(event.value);
  if (value > available) {
    account.noteShortfall(event, value - available);
    await journal.save();
    const [needed, left] = [value, available].map((amount) => formatAmount(amount, currency.decimal));
    const message = `There is not enough credit: this needs ${needed} ${currency.symbol}, and ${left} is available.`;
    return new Refusal(402, 'insufficient_credit', message);
  }

  journal.totals.addEvent(event);
  account.startGrants();
  account.pay(event);
  event.prepaid = 1;
  await insertRows(session.trx, 'meter_events', [event]);
  await journal.save();
  await addToRollups(session.trx, [event]);
  return { ...admitted, available: available - value };
}
