// One-time links: the owner's setup, invitations and resets. Only a token's hash is stored.
import { SERVICE_PATH } from '../../protocol/service.ts';
import type { AccountTables } from '../data/account-schema.ts';
import type { HostDb } from '../data/schema.ts';
import { PAGES } from './api-types.ts';
import { accountError } from './errors.ts';
import { refuseIfFull } from './expiring-rows.ts';
import { LINK_SECONDS } from './limits.ts';
import { hashOf, newSecret } from './secrets.ts';

export type LinkRow = AccountTables['links'];

export interface IssuedLink {
  url: string;
  /** ISO 8601. */
  expiresAt: string;
}

const ORIGIN_BEFORE_FIRST_START = 'http://localhost:3000';

export async function issueLink(
  db: HostDb,
  link: Pick<LinkRow, 'kind' | 'role'> & Partial<Pick<LinkRow, 'email' | 'user_did' | 'created_by'>>,
): Promise<IssuedLink> {
  await refuseIfFull(db, 'links');
  const token = newSecret();
  const expiresAt = Date.now() + LINK_SECONDS[link.kind] * 1000;
  await db
    .insertInto('links')
    .values({ ...link, hash: hashOf(token), expires_at: expiresAt })
    .execute();
  const origin = await db.selectFrom('facts').select('value').where('name', '=', 'link_origin').executeTakeFirst();
  const page = link.kind === 'reset' ? PAGES.reset : PAGES.join;
  return {
    url: `${origin?.value ?? ORIGIN_BEFORE_FIRST_START}${SERVICE_PATH}${page}#token=${token}`,
    expiresAt: new Date(expiresAt).toISOString(),
  };
}

/** Throws unless the token is that of an open link of one of these kinds. */
export async function findLink(db: HostDb, token: string, kinds: LinkRow['kind'][]): Promise<LinkRow> {
  const link = await db
    .selectFrom('links')
    .selectAll()
    .where('hash', '=', hashOf(token))
    .where('kind', 'in', kinds)
    .where('expires_at', '>', Date.now())
    .executeTakeFirst();
  if (!link) throw accountError('invalid_link');
  return link;
}

export async function useLink(trx: HostDb, token: string, kinds: LinkRow['kind'][]): Promise<LinkRow> {
  const link = await findLink(trx, token, kinds);
  await trx.deleteFrom('links').where('hash', '=', link.hash).execute();
  if (link.kind === 'invitation' && link.email) {
    // A spare one would let the user back in after a removal.
    await trx.deleteFrom('links').where('kind', '=', 'invitation').where('email', '=', link.email).execute();
  }
  return link;
}

/** Withdraws the links that a user has made, and those that would reset their sign-in. */
export async function withdrawLinks(trx: HostDb, did: string): Promise<void> {
  await trx
    .deleteFrom('links')
    .where((link) => link.or([link('user_did', '=', did), link('created_by', '=', did)]))
    .execute();
}

export async function withdrawSetupLinks(trx: HostDb): Promise<void> {
  await trx.deleteFrom('links').where('kind', '=', 'setup').execute();
}

/** Stored, so that the command can make links while no host runs. */
export async function saveLinkOrigin(db: HostDb, value: string): Promise<void> {
  await db
    .insertInto('facts')
    .values({ name: 'link_origin', value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
}
