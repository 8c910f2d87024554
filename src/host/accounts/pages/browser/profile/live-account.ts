import type { Account } from '../../../api-types.ts';

/** The account as the host last sent it. Each part of the page follows it, and what is typed elsewhere stays. */
export class LiveAccount {
  current: Account;
  readonly #listeners: ((account: Account) => void)[] = [];

  constructor(account: Account) {
    this.current = account;
  }

  /** Calls the listener now, and after each change. */
  watch(listener: (account: Account) => void): void {
    this.#listeners.push(listener);
    listener(this.current);
  }

  set(account: Account): void {
    this.current = account;
    for (const listener of this.#listeners) listener(account);
  }
}
