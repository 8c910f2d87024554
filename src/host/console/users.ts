// The operations check the input and the caller's right themselves.
import { z } from 'zod';
import { type UserOperations, userOperations } from '../accounts/users/user-operations.ts';
import type { ConsoleContext } from './context.ts';
import { type ConsoleRequest, type Handlers, parseQuery, wholeNumberParameter } from './handlers.ts';

const userQuery = z.looseObject({ page: wholeNumberParameter(), pageSize: wholeNumberParameter() });

export const USER_HANDLERS = {
  'GET /users': (request, context) => usersFor(request, context).listUsers(parseQuery(userQuery, request.query)),
  'PUT /users/:did/role': (request, context) =>
    usersFor(request, context).setUserRole({ ...chosenUser(request), role: request.body.role as string }),
  'POST /users/:did/reset': (request, context) => usersFor(request, context).resetUser(chosenUser(request)),
  'DELETE /users/:did': (request, context) => usersFor(request, context).removeUser(chosenUser(request)),
  'GET /invitations': async (request, context) => ({
    invitations: await usersFor(request, context).listInvitations({}),
  }),
  'POST /invitations': (request, context) => usersFor(request, context).inviteUser(request.body),
  async 'DELETE /invitations/:id'(request, context) {
    await usersFor(request, context).withdrawInvitation({ id: request.params.id ?? '' });
    return {};
  },
} satisfies Partial<Handlers>;

function usersFor({ caller }: ConsoleRequest, { accounts }: ConsoleContext): UserOperations {
  return userOperations(accounts, caller);
}

function chosenUser({ params }: ConsoleRequest): { user: string } {
  return { user: params.did ?? '' };
}
