// The times and counts of accounts. docs/accounts.md lists them.
const MINUTE = 60;
const DAY = 24 * 60 * MINUTE;

const configured = (name: string, fallback: number): number =>
  Math.max(0, Math.floor(Number(process.env[name]))) || fallback;

/** How long one `login_token` is good for. */
export const TOKEN_SECONDS = configured('BLOCKYARD_LOGIN_TOKEN_SECONDS', 15 * MINUTE);
/** A login ends once it has gone unused for this long. */
export const LOGIN_IDLE_SECONDS = configured('BLOCKYARD_LOGIN_IDLE_SECONDS', 7 * DAY);
export const LOGIN_MAX_SECONDS = configured('BLOCKYARD_LOGIN_MAX_SECONDS', 30 * DAY);
/** Failures in a minute, for each account and each address. */
export const MAX_ATTEMPTS = configured('BLOCKYARD_SIGN_IN_ATTEMPTS', 10);

export const RECENT_SIGN_IN_SECONDS = 15 * MINUTE;
export const CHALLENGE_SECONDS = 5 * MINUTE;
export const LINK_SECONDS = { setup: DAY, invitation: 7 * DAY, reset: DAY } as const;

export const MAX_LOGINS_PER_USER = 50;
export const MAX_PASSKEYS_PER_USER = 20;
export const MAX_PAGE_SIZE = 100;
