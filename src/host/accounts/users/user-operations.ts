// What owners and admins do to users, from the command or from a page.
import { z } from 'zod';
import { HttpError } from '../../../http/http-error.ts';
import { parseInput } from '../../../http/parse-input.ts';
import { DID_PREFIX } from '../../../identity/did.ts';
import type { HostDb } from '../../data/schema.ts';
import type { AccountStore, Change } from '../account-store.ts';
import type { User } from '../api-types.ts';
import { accountError } from '../errors.ts';
import * as fields from '../fields.ts';
import { type IssuedLink, issueLink, withdrawLinks, withdrawSetupLinks } from '../links.ts';
import { endLogins } from '../logins/login-rows.ts';
import { describeUser } from './describe.ts';
import { type OpenInvitation, openInvitations } from './invitations.ts';
import { listUsers, type UserPage, type UserQuery } from './list-users.ts';
import { hasOwner, type UserRow, updateUser, userWith } from './user-rows.ts';

/** A signed-in user, or the command, which may do whatever an owner may. */
export type Actor = { did: string } | 'command';

/** `user` is an e-mail address or a DID. Each checks its input and the actor's right, and fails with an `HttpError`. */
export interface UserOperations {
  listUsers(input: UserQuery): Promise<UserPage>;
  /** With `email`, the link is good for that address only. The role defaults to `member`. */
  inviteUser(input: { role?: string; email?: string }): Promise<IssuedLink & { role: string }>;
  listInvitations(input: object): Promise<OpenInvitation[]>;
  withdrawInvitation(input: { id: string }): Promise<void>;
  setUserRole(input: { user: string; role: string }): Promise<User>;
  /** Ends the user's logins, removes their password and passkeys, and gives the link that sets a new one. */
  resetUser(input: { user: string }): Promise<IssuedLink & { user: User }>;
  removeUser(input: { user: string }): Promise<User>;
}

const invitation = z.object({ role: fields.role.default('member'), email: fields.email.optional() });
const invitationChoice = z.object({ id: z.string().regex(/^\P{Cc}{1,254}$/u, 'Name the invitation by its id.') });
const naming = z.object({ user: z.string().regex(/^\P{Cc}{1,254}$/u, 'Name the user by e-mail address or DID.') });
const roleChange = naming.extend({ role: fields.role });

export function userOperations(store: AccountStore, actor: Actor): UserOperations {
  const createdBy = actor === 'command' ? null : actor.did;

  /** @param newRole The role that the change hands out. */
  function changeUser<Result>(
    name: string,
    newRole: string | undefined,
    work: (change: Change, user: UserRow) => Promise<Result>,
  ): Promise<Result> {
    return store.change(async (change) => {
      const user = await findUser(change.trx, name);
      await checkRight(change.trx, actor, [user?.role, newRole]);
      if (!user) throw new HttpError(404, `There is no user "${name}". Give an e-mail address or a DID.`, 'not_found');
      return work(change, user);
    });
  }

  return {
    async listUsers(input) {
      await checkRight(store.db, actor, []);
      return listUsers(store.db, input);
    },
    async inviteUser(input) {
      const { role, email } = parseInput(invitation, input);
      return store.change(async ({ trx }) => {
        await checkRight(trx, actor, [role]);
        if (email && (await userWith(trx, 'email', email))) {
          const message = `${email} has an account already. Change its role, or reset its sign-in.`;
          throw new HttpError(409, message, 'email_unavailable', { field: 'email' });
        }
        return { role, ...(await issueLink(trx, { kind: 'invitation', role, email, created_by: createdBy })) };
      });
    },
    async listInvitations() {
      await checkRight(store.db, actor, []);
      return openInvitations(store.db);
    },
    async withdrawInvitation(input) {
      const { id } = parseInput(invitationChoice, input);
      await store.change(async ({ trx }) => {
        const [found] = await openInvitations(trx, id);
        await checkRight(trx, actor, [found?.role]);
        if (!found)
          throw new HttpError(404, 'This invitation has been used or withdrawn, or has expired.', 'not_found');
        await trx.deleteFrom('links').where('hash', '=', id).execute();
      });
    },
    async setUserRole(input) {
      const { user, role } = parseInput(roleChange, input);
      return changeUser(user, role, (change, found) => setRole(change, found, role));
    },
    resetUser: async (input) =>
      changeUser(parseInput(naming, input).user, undefined, (change, user) => reset(change, user, createdBy)),
    removeUser: async (input) => changeUser(parseInput(naming, input).user, undefined, remove),
  };
}

async function setRole({ trx, emit, outdateLogins }: Change, before: UserRow, role: string): Promise<User> {
  if (before.role === role) return describeUser(trx, before);
  await checkNotLastOwner(trx, before);
  const user = await describeUser(trx, await updateUser(trx, before, { role }));
  // A link was made with the rights, and for the role, of before.
  await withdrawLinks(trx, user.did);
  if (role === 'owner') await withdrawSetupLinks(trx);
  outdateLogins(user.did);
  emit('blocklet.user.permission.updated', user);
  return user;
}

async function reset(change: Change, before: UserRow, createdBy: string | null): Promise<IssuedLink & { user: User }> {
  const { trx } = change;
  const { did, role, email } = before;
  await lockOut(change, did);
  const user = await describeUser(trx, await updateUser(trx, before, { password_hash: null }));
  change.emit('blocklet.user.updated', user);
  return { user, ...(await issueLink(trx, { kind: 'reset', role, email, user_did: did, created_by: createdBy })) };
}

async function remove(change: Change, row: UserRow): Promise<User> {
  const { trx } = change;
  await checkNotLastOwner(trx, row);
  const user = await describeUser(trx, row);
  await lockOut(change, row.did);
  await trx.deleteFrom('users').where('did', '=', row.did).execute();
  change.emit('blocklet.user.removed', { did: row.did });
  return user;
}

async function lockOut(change: Change, did: string): Promise<void> {
  await endLogins(change, did);
  await withdrawLinks(change.trx, did);
  await change.trx.deleteFrom('passkeys').where('user_did', '=', did).execute();
}

function findUser(db: HostDb, name: string): Promise<UserRow | undefined> {
  if (name.includes('@')) return userWith(db, 'email', fields.foldEmail(name));
  return userWith(db, 'did', name.trim().replace(DID_PREFIX, ''));
}

/** The actor's role is read anew, since it may have changed while the request waited. */
async function checkRight(db: HostDb, actor: Actor, rolesTouched: (string | undefined)[]): Promise<void> {
  const role = actor === 'command' ? 'owner' : (await userWith(db, 'did', actor.did))?.role;
  if (role !== 'owner' && role !== 'admin') throw accountError('forbidden');
  if (role !== 'owner' && rolesTouched.includes('owner')) throw accountError('owners_only');
}

async function checkNotLastOwner(trx: HostDb, { did, role }: UserRow): Promise<void> {
  if (role === 'owner' && !(await hasOwner(trx, did))) throw accountError('last_owner');
}
