import type { Transaction } from 'kysely';
import { createEvent, type SystemEventType } from '../../protocol/event.ts';
import { Outbox } from '../../store/outbox.ts';
import type { AppKeys } from '../app-state.ts';
import { announce } from '../cluster/changes.ts';
import { ACCOUNT_OUTBOX } from '../data/account-schema.ts';
import type { HostDb, HostTables } from '../data/schema.ts';

/** One transaction on accounts. */
export interface Change {
  trx: Transaction<HostTables>;
  /** Stores a system event with the change. */
  emit(type: SystemEventType, user: { did: string }): void;
  /** Marks a user whose logins are no longer what a gateway may remember. */
  outdateLogins(did: string): void;
}

/** The tables of accounts, and the one way to change users. */
export class AccountStore {
  readonly db: HostDb;
  readonly keys: AppKeys;
  readonly outbox: Outbox<HostTables>;
  readonly #listeners: ((did: string) => void)[] = [];

  constructor({ db, keys }: { db: HostDb; keys: AppKeys }) {
    this.db = db;
    this.keys = keys;
    this.outbox = new Outbox(db, ACCOUNT_OUTBOX);
  }

  /** The listener hears of this host's changes once they are committed, and before they are acknowledged. */
  onLoginsOutdated(listener: (did: string) => void): void {
    this.#listeners.push(listener);
  }

  /** Changes run one at a time on all hosts, so what `work` has checked stays true. Keep slow steps outside. */
  async change<Result>(work: (change: Change) => Promise<Result>): Promise<Result> {
    const outdated = new Set<string>();
    try {
      return await this.outbox.transaction(async (trx, emit) => {
        await trx.updateTable('account_lock').set({ id: 1 }).execute();
        const result = await work({
          trx,
          emit: (type, user) => {
            const subject = { object_type: 'user', object_id: user.did, data: { object: user } };
            emit(createEvent(type, this.keys.app.did, subject));
          },
          outdateLogins: (did) => outdated.add(did),
        });
        await announce(
          trx,
          [...outdated].map((subject) => ({ kind: 'logins', subject })),
        );
        return result;
      });
    } finally {
      // After a failure too: a commit whose answer was lost may have happened.
      for (const did of outdated) for (const listener of this.#listeners) listener(did);
    }
  }
}
