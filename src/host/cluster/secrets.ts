import { unescape as decode } from 'node:querystring';
import type { ClusterConfig } from './config.ts';

/** What a log must hide: the secret, and the passwords and tokens in the addresses, as written and as meant. */
export function secretsOf(cluster: ClusterConfig | undefined): string[] {
  if (!cluster) return [];
  const written = [
    ...[cluster.databaseUrl, ...cluster.natsUrls].map((url) => /\/\/[^:/]*:([^/]*)@/.exec(url)?.[1]),
    /[?&]password=([^&]*)/.exec(cluster.databaseUrl)?.[1],
    // To NATS, a user without a password is a token.
    ...cluster.natsUrls.map((url) => /\/\/([^:/]*)@/.exec(url)?.[1]),
  ];
  return [cluster.secret, ...written.flatMap((text) => (text ? [text, decode(text)] : []))];
}
