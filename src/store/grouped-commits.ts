import type { Database } from 'better-sqlite3';

interface Write {
  work(): unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Lets the writes of one turn of the event loop share a transaction, and so one wait for the disk. */
export class GroupedCommits {
  readonly #runAll: (writes: Write[]) => unknown[];
  #waiting: Write[] = [];

  constructor(database: Database) {
    this.#runAll = database.transaction((writes: Write[]) => writes.map(({ work }) => work())).immediate;
  }

  /**
   * Resolves once what `work` wrote is committed. Writes run in the order in which they were added.
   * @param work Runs again if another write of its group fails, so it must change nothing but the database.
   */
  add<Result>(work: () => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ work, resolve, reject }) === 1)
        setImmediate(() => this.#commit(this.#waiting.splice(0)));
    });
  }

  #commit(writes: Write[]): void {
    try {
      for (const [index, result] of this.#runAll(writes).entries()) writes[index]?.resolve(result);
    } catch (error) {
      if (writes.length === 1) writes[0]?.reject(error);
      else for (const write of writes) this.#commit([write]);
    }
  }
}
