import { HostError } from '../host-error.ts';

/** What the hosts of one app share. Every value is secret: the addresses may hold passwords. */
export interface ClusterConfig {
  databaseUrl: string;
  natsUrls: string[];
  /** Seals the keys and settings that are kept in the database. */
  secret: string;
}

export const CLUSTER_VARIABLES = ['BLOCKYARD_DATABASE_URL', 'BLOCKYARD_NATS_URL', 'BLOCKYARD_SECRET'] as const;

const MIN_SECRET_LENGTH = 16;

/** Undefined for an embedded app, which sets none of the variables. */
export function readClusterConfig(env: NodeJS.ProcessEnv = process.env): ClusterConfig | undefined {
  const values = CLUSTER_VARIABLES.map((name) => env[name]?.trim());
  const [databaseUrl, natsList, secret] = values;
  if (!values.some(Boolean)) return undefined;
  if (!databaseUrl || !natsList || !secret) {
    const missing = CLUSTER_VARIABLES.filter((_, index) => !values[index]);
    throw new HostError(
      `${missing.join(' and ')} must be set too. An app on several machines needs all of ${CLUSTER_VARIABLES.join(', ')}; an app on one needs none.`,
    );
  }

  // No message repeats a value, because it may hold a password.
  if (!/^postgres(ql)?:\/\//i.test(databaseUrl)) {
    throw new HostError('BLOCKYARD_DATABASE_URL must look like postgres://user:password@host:5432/database.');
  }
  const natsUrls = natsList.split(/[\s,]+/).filter(Boolean);
  if (natsUrls.length === 0 || !natsUrls.every((url) => /^(nats|tls):\/\/[^/]/i.test(url) && URL.canParse(url))) {
    throw new HostError('BLOCKYARD_NATS_URL must look like nats://host:4222, with commas between several servers.');
  }
  if (secret.length < MIN_SECRET_LENGTH) {
    throw new HostError(
      `BLOCKYARD_SECRET must have at least ${MIN_SECRET_LENGTH} characters. Make one with: openssl rand -hex 32`,
    );
  }
  return { databaseUrl, natsUrls, secret };
}
