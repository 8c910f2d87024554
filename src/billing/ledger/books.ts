import { Turns } from '../../http/turns.ts';
import { lostRace } from '../../store/dialect.ts';
import { type Emit, Outbox } from '../../store/outbox.ts';
import { OUTBOX_TABLE } from '../data/migrations.ts';
import type { BillingDb, Milliseconds, Tables } from '../data/tables.ts';
import type { EngineOptions } from './types.ts';

const MAX_ATTEMPTS = 8;
/** Fewer than the connections, so that reads go on while writes wait for a lock. `Workload` bounds those who wait here. */
const MAX_TRANSACTIONS = 6;

/** One transaction on the books. */
export interface Session {
  trx: BillingDb;
  now: Milliseconds;
  emit: Emit;
}

export class Books {
  readonly db: BillingDb;
  readonly outbox: Outbox<Tables>;
  readonly clock: () => Milliseconds;
  readonly #turns = new Turns(MAX_TRANSACTIONS);

  constructor(db: BillingDb, options: EngineOptions) {
    this.db = db;
    this.outbox = new Outbox(db, OUTBOX_TABLE);
    this.clock = options.clock ?? Date.now;
  }

  /** @param work Runs again if another host took one of its keys first, so it must change nothing but the database. */
  write<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.#turns.take(() => this.#commit(work));
  }

  async #commit<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.outbox.transaction((trx, emit) => work({ trx, emit, now: this.clock() }));
      } catch (error) {
        if (attempt === MAX_ATTEMPTS || !lostRace(error)) throw error;
      }
    }
  }
}
