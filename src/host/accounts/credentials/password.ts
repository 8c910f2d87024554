// Passwords are stored as `scrypt$<log2 N>$<r>$<p>$<salt>$<hash>`, so that a later release can raise the cost.
import { scrypt } from 'node:crypto';
import { isSameSecret } from '../../../identity/encoding.ts';
import { accountError } from '../errors.ts';
import { newSecret } from '../secrets.ts';

/** 32 MB for each hash. */
const COST = 'scrypt$15$8$3';
/** Half of Node's thread pool, whose other half serves files. */
const MAX_RUNNING = 2;
const MAX_WAITING = 64;

export interface Passwords {
  hash(password: string): Promise<string>;
  /** Takes as long without a stored hash, so that the time does not tell who has an account. */
  matches(password: string, stored: string | null | undefined): Promise<boolean>;
}

const passwords: Passwords = {
  hash: (password) => derive(password, `${COST}$${newSecret(16)}`),
  async matches(password, stored) {
    const derived = await derive(password, stored ? stored.slice(0, stored.lastIndexOf('$')) : `${COST}$nobody`);
    return isSameSecret(derived, stored ?? '');
  },
};

let running = 0;
const waiting: (() => void)[] = [];

/** The only way to the hash, which keeps its memory and its queue bounded. */
export async function withPasswords<Result>(work: (passwords: Passwords) => Promise<Result>): Promise<Result> {
  if (running < MAX_RUNNING) running++;
  else if (waiting.length < MAX_WAITING) await new Promise<void>((resolve) => waiting.push(resolve));
  else throw accountError('busy', { retryAfter: 5 });
  try {
    return await work(passwords);
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

function derive(password: string, settings: string): Promise<string> {
  const [, logN, r, p, salt = ''] = settings.split('$');
  const options = { N: 2 ** Number(logN), r: Number(r), p: Number(p), maxmem: 256 * 1024 * 1024 };
  return new Promise((resolve, reject) => {
    // Keyboards and input methods differ in how they encode the same character.
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
      error ? reject(error) : resolve(`${settings}$${key.toString('base64url')}`),
    );
  });
}
