// The times and counts of accounts. docs/accounts.md and docs/limits.md list them.
import { readLimit } from '../../protocol/limit.ts';

const MINUTE = 60;
const DAY = 24 * 60 * MINUTE;

/** How long one `login_token` is good for. */
export const TOKEN_SECONDS = readLimit('BLOCKYARD_LOGIN_TOKEN_SECONDS', 15 * MINUTE).value;
/** A login ends once it has gone unused for this long. */
export const LOGIN_IDLE_SECONDS = readLimit('BLOCKYARD_LOGIN_IDLE_SECONDS', 7 * DAY).value;
export const LOGIN_MAX_SECONDS = readLimit('BLOCKYARD_LOGIN_MAX_SECONDS', 30 * DAY).value;
/** Failures in a minute, for each account and each address. */
export const MAX_ATTEMPTS = readLimit('BLOCKYARD_SIGN_IN_ATTEMPTS', 10).value;

export const RECENT_SIGN_IN_SECONDS = 15 * MINUTE;
export const CHALLENGE_SECONDS = 5 * MINUTE;
export const LINK_SECONDS = { setup: DAY, invitation: 7 * DAY, reset: DAY } as const;

export const MAX_LOGINS_PER_USER = 50;
export const MAX_PASSKEYS_PER_USER = 20;
export const MAX_PAGE_SIZE = 100;
