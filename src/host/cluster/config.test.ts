import { expect, test } from 'vitest';
import { readClusterConfig } from './config.ts';
import { secretsOf } from './secrets.ts';

const ALL = {
  BLOCKYARD_DATABASE_URL: 'postgres://app:hunter%402@db:5432/app',
  BLOCKYARD_NATS_URL: 'nats://app:hunter3@n1:4222',
  BLOCKYARD_SECRET: 'hunter4-is-long-enough',
};

function refusalOf(env: NodeJS.ProcessEnv) {
  try {
    readClusterConfig(env);
  } catch (error) {
    return (error as Error).message;
  }
}

test('an app is embedded when the variables are unset or blank', () => {
  expect(readClusterConfig({})).toBeUndefined();
  expect(readClusterConfig({ BLOCKYARD_DATABASE_URL: '', BLOCKYARD_SECRET: ' \n' })).toBeUndefined();
});

test('values are trimmed, and NATS may be a list', () => {
  const BLOCKYARD_NATS_URL = ' nats://n1:4222, tls://n2,\nnats://[::1]:4222,';
  expect(readClusterConfig({ ...ALL, BLOCKYARD_NATS_URL, BLOCKYARD_SECRET: `${ALL.BLOCKYARD_SECRET}\n` })).toEqual({
    databaseUrl: ALL.BLOCKYARD_DATABASE_URL,
    natsUrls: ['nats://n1:4222', 'tls://n2', 'nats://[::1]:4222'],
    secret: ALL.BLOCKYARD_SECRET,
  });
});

test.each([
  [{ BLOCKYARD_SECRET: undefined }, /^BLOCKYARD_SECRET must be set too/],
  [
    { BLOCKYARD_DATABASE_URL: '', BLOCKYARD_NATS_URL: ' ' },
    /^BLOCKYARD_DATABASE_URL and BLOCKYARD_NATS_URL must be set/,
  ],
  [{ BLOCKYARD_DATABASE_URL: 'mysql://app:hunter2@db/app' }, /^BLOCKYARD_DATABASE_URL must look like/],
  [{ BLOCKYARD_NATS_URL: 'nats://n1,app:hunter3@n2:4222' }, /^BLOCKYARD_NATS_URL must look like/],
  [{ BLOCKYARD_NATS_URL: 'nats://app:hunter3@n1:port' }, /^BLOCKYARD_NATS_URL must look like/],
  [{ BLOCKYARD_NATS_URL: 'nats://' }, /^BLOCKYARD_NATS_URL must look like/],
  [{ BLOCKYARD_NATS_URL: ',' }, /^BLOCKYARD_NATS_URL must look like/],
  [{ BLOCKYARD_SECRET: 'hunter4' }, /^BLOCKYARD_SECRET must have at least 16 characters/],
])('%o is refused, and no value is repeated', (change, cause) => {
  const message = refusalOf({ ...ALL, ...change });
  expect(message).toMatch(cause);
  expect(message).not.toContain('hunter');
});

test('the secret, passwords and tokens are what a log must hide', () => {
  const config = readClusterConfig({ ...ALL, BLOCKYARD_NATS_URL: `${ALL.BLOCKYARD_NATS_URL},nats://a-token@n2` });
  expect(new Set(secretsOf(config))).toEqual(
    new Set([ALL.BLOCKYARD_SECRET, 'hunter%402', 'hunter@2', 'hunter3', 'a-token']),
  );
});
