import { sql } from 'kysely';
import { z } from 'zod';
import { parseInput } from '../../../http/parse-input.ts';
import { inByteOrder } from '../../../store/text-search.ts';
import type { HostDb } from '../../data/schema.ts';
import type { User } from '../api-types.ts';
import * as fields from '../fields.ts';
import { MAX_PAGE_SIZE } from '../limits.ts';
import { describeUsers } from './describe.ts';
import { foldForSearch } from './user-rows.ts';

export interface UserQuery {
  /** A part of a name or an e-mail address, in any letter case, or a whole DID. */
  search?: string;
  /** Only these users, with commas between them. */
  dids?: string;
  role?: string;
  /** From 1. */
  page?: number;
  /** Default: 50. */
  pageSize?: number;
}

export interface UserPage {
  /** Oldest first. */
  users: User[];
  /** Of all pages. */
  total: number;
  page: number;
  pageSize: number;
}

const SIZE_CURE = `A page holds 1 to ${MAX_PAGE_SIZE} users.`;
const SEARCH_CURE = 'Search for up to 254 characters, on one line.';

const query = z.object({
  search: z
    .string()
    .trim()
    .regex(/^\P{Cc}{0,254}$/u, SEARCH_CURE)
    .default(''),
  dids: z
    .string()
    .regex(/^\w{1,64}(,\w{1,64}){0,99}$/, 'Give up to 100 DIDs, with commas between them.')
    .optional(),
  role: fields.role.optional(),
  page: z.int().min(1).max(1e9).default(1),
  pageSize: z.int(SIZE_CURE).min(1, SIZE_CURE).max(MAX_PAGE_SIZE, SIZE_CURE).default(50),
});

export async function listUsers(db: HostDb, input: UserQuery): Promise<UserPage> {
  const { search, dids, role, page, pageSize } = parseInput(query, input);
  let matches = db.selectFrom('users');
  if (dids) matches = matches.where('did', 'in', dids.split(','));
  if (role) matches = matches.where('role', '=', role);
  if (search) {
    const pattern = `%${foldForSearch(search).replace(/[!%_]/g, '!$&')}%`;
    matches = matches.where(sql<boolean>`(search_text like ${pattern} escape '!' or did = ${search})`);
  }
  const { total } = await matches.select(db.fn.countAll().as('total')).executeTakeFirstOrThrow();
  const rows = await matches
    .selectAll()
    .orderBy('created_at')
    .orderBy(inByteOrder(db, 'did'))
    .limit(pageSize)
    .offset((page - 1) * pageSize)
    .execute();
  return { users: await describeUsers(db, rows), total: Number(total), page, pageSize };
}
