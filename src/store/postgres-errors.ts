// What PostgreSQL's failures mean. No message repeats the URL, which may hold a password.
import pg from 'pg';
import { StoreError } from './store-error.ts';
import { StoreUnavailableError } from './unavailable.ts';

const VARIABLE = 'BLOCKYARD_DATABASE_URL';
/** A lost connection, a server that shuts down or starts, and one that a failover has made read-only. */
const ENDS_CONNECTION = /^(08|57P|25006|25P03)/;
const TOO_MANY_CONNECTIONS = '53300';

export interface Server {
  address: string;
  user: string | undefined;
  database: string | undefined;
}

export function serverOf(url: string): Server {
  try {
    // An unencoded "/", "?" or "#" ends a password early, and its parts would be shown as the address.
    if (/^[^/]*\/\/[^/?#@]*:[^/?#@]*[/?#][^=]*@|#/.test(url)) throw new Error('The password is cut short.');
    const { host, port, user, database } = new pg.Client({ connectionString: url });
    return { address: `${host}:${port}`, user, database };
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    throw new StoreError(
      path
        ? `${VARIABLE} names the file ${path}, which cannot be read (${code}).`
        : `${VARIABLE} is not a valid URL. Percent-encode any of / ? # % in its password: "#" is %23.`,
    );
  }
}

export function endsConnection(error: unknown): boolean {
  return error instanceof pg.DatabaseError && ENDS_CONNECTION.test(error.code ?? '');
}

export function isServerFull(error: unknown): boolean {
  return error instanceof pg.DatabaseError && error.code === TOO_MANY_CONNECTIONS;
}

export function unavailable({ address }: Server, cause: unknown, cure = ''): StoreUnavailableError {
  const { message, code } = cause as NodeJS.ErrnoException;
  return new StoreUnavailableError(`PostgreSQL at ${address} is unavailable (${message || code}).${cure}`);
}

/** For a failure of the first connection. */
export function explainRefusal(server: Server, error: unknown): StoreError {
  const { address, user, database } = server;
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === '28P01' || /password must be/.test(message)) {
    return new StoreError(`PostgreSQL at ${address} refused the password of "${user}". Correct it in ${VARIABLE}.`);
  }
  if (code === '3D000') {
    return new StoreError(
      `PostgreSQL at ${address} has no database "${database}". Correct the name in ${VARIABLE}, or create it with: createdb ${database}`,
    );
  }
  if (code === '28000' || code === '42501' || /SSL|certificate/i.test(message)) {
    return new StoreError(
      `PostgreSQL at ${address} cannot be used (${message}). Check the user and sslmode in ${VARIABLE}, and the server's pg_hba.conf.`,
    );
  }
  const cure = isServerFull(error) ? 'Raise its max_connections.' : `Start it, or correct the address in ${VARIABLE}.`;
  return unavailable(server, error, ` ${cure}`);
}
