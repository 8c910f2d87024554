// One-time links: the owner's setup, invitations and resets. Only a token's hash is stored.
import { createHmac } from 'node:crypto';
import { SERVICE_PATH } from '../../protocol/service.ts';
import type { AppKeys } from '../app-state.ts';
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
/** Hosts that start within this time print one setup link. */
const SETUP_SHARED_MS = 10 * 60_000;

type NewLink = Pick<LinkRow, 'kind' | 'role'> & Partial<Pick<LinkRow, 'email' | 'user_did' | 'created_by'>>;

export function issueLink(db: HostDb, link: NewLink): Promise<IssuedLink> {
  return storeLink(db, link, newSecret(), Date.now() + LINK_SECONDS[link.kind] * 1000);
}

/** Its token is made from its row and the host's key, which no component has. So another host can print it too. */
export async function issueSetupLink(trx: HostDb, { host }: AppKeys): Promise<IssuedLink> {
  const tokenOf = (expiresAt: number): string =>
    createHmac('sha256', host.key.hex).update(`setup link ${expiresAt}`).digest('base64url');
  const expiresAt = Date.now() + LINK_SECONDS.setup * 1000;
  const recent = await trx
    .selectFrom('links')
    .select(['hash', 'expires_at'])
    .where('kind', '=', 'setup')
    .where('expires_at', '>', expiresAt - SETUP_SHARED_MS)
    .execute();
  const shared = recent.find(({ hash, expires_at }) => hash === hashOf(tokenOf(expires_at)));
  return shared
    ? describeLink(trx, 'setup', tokenOf(shared.expires_at), shared.expires_at)
    : storeLink(trx, { kind: 'setup', role: 'owner' }, tokenOf(expiresAt), expiresAt);
}

async function storeLink(db: HostDb, link: NewLink, token: string, expiresAt: number): Promise<IssuedLink> {
  await refuseIfFull(db, 'links');
  await db
    .insertInto('links')
    .values({ ...link, hash: hashOf(token), expires_at: expiresAt })
    .execute();
  return describeLink(db, link.kind, token, expiresAt);
}

async function describeLink(db: HostDb, kind: LinkRow['kind'], token: string, expiresAt: number): Promise<IssuedLink> {
  const origin = await db.selectFrom('facts').select('value').where('name', '=', 'link_origin').executeTakeFirst();
  const page = kind === 'reset' ? PAGES.reset : PAGES.join;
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
