import { inByteOrder } from '../../../store/text-search.ts';
import type { HostDb } from '../../data/schema.ts';
import { MAX_PAGE_SIZE } from '../limits.ts';

/** One that is neither used nor expired. */
export interface OpenInvitation {
  /** The hash of its token, which lets nobody in. */
  id: string;
  role: string;
  email: string | null;
  /** The inviter's name, or null for the command. */
  invitedBy: string | null;
  expiresAt: string;
}

/** The newest first. */
export async function openInvitations(db: HostDb, id?: string): Promise<OpenInvitation[]> {
  const rows = await db
    .selectFrom('links')
    .leftJoin('users', 'users.did', 'links.created_by')
    .select(['links.hash as id', 'links.role', 'links.email', 'users.full_name as invitedBy', 'links.expires_at'])
    .where('links.kind', '=', 'invitation')
    .where('links.expires_at', '>', Date.now())
    .$if(id !== undefined, (query) => query.where('links.hash', '=', id as string))
    .orderBy('links.expires_at', 'desc')
    .orderBy(inByteOrder(db, 'links.hash'))
    .limit(MAX_PAGE_SIZE)
    .execute();
  return rows.map(({ expires_at, ...row }) => ({ ...row, expiresAt: new Date(Number(expires_at)).toISOString() }));
}
