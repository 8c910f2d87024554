import { createHash } from 'node:crypto';
import { fromHex } from '../../src/identity/encoding.ts';
import { nowInSeconds } from '../../src/identity/jwt.ts';

/** What the published SDK sends with a GraphQL query. */
export function accessHeaders({ access, app }, stepsAgo = 0) {
  const text = `${fromHex(access.key.hex)}${Math.floor(nowInSeconds() / 30) - stepsAgo}`;
  return {
    'x-access-key-id': access.did,
    'x-access-blocklet': app.did,
    'x-access-alg': 'sha256',
    'x-access-signature': createHash('sha256').update(text).digest('base64'),
  };
}
