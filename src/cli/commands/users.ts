import type { Command } from 'commander';
import type { User } from '../../host/accounts/api-types.ts';
import { MAX_PAGE_SIZE } from '../../host/accounts/limits.ts';
import type { UserQuery } from '../../host/accounts/users/list-users.ts';
import type { UserOperations } from '../../host/accounts/users/user-operations.ts';
import { askHost, type InputOf, NoHostError, type ResultOf } from '../../host/control/control-client.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { wholeNumber } from '../option-values.ts';
import { print, printJson, printTable } from '../output.ts';

type Options = LocationOptions & { json?: boolean };

const USER = "the user's e-mail address or DID";
const ROLE = 'owner, admin, member, guest or a name of your own';

export function addUsersCommand(program: Command): void {
  const users = program.command('users').description('list, invite and manage the users of an app');
  const command = (name: string, description: string): Command =>
    withLocationOptions(users.command(name)).description(description).option('--json', 'print JSON');

  command('list', 'list users, oldest first')
    .argument('[search]', 'a part of a name or an e-mail address')
    .option('--role <role>', 'only those with this role')
    .option('--page <n>', 'the page to show', wholeNumber(1, 1e9), 1)
    .option('--page-size <n>', 'users on a page', wholeNumber(1, MAX_PAGE_SIZE), 50)
    .action((search: string | undefined, { role, page, pageSize, ...options }: Options & UserQuery) =>
      perform('listUsers', { search, role, page, pageSize }, options, (found) => {
        const pages = Math.ceil(found.total / found.pageSize);
        if (found.users.length > 0)
          printTable(['EMAIL', 'ROLE', 'DID', 'LAST SIGN-IN', 'NAME'], found.users.map(rowOf));
        if (pages === 0) print(search || role ? 'No user matches.' : 'There are no users. See: blockyard users invite');
        else if (pages > 1 || found.page > 1) print(`Page ${found.page} of ${pages}. Choose another with --page.`);
      }),
    );

  command('invite', 'make a link with which one person can join')
    .argument('[email]', 'the only address that the link is good for')
    .option('--role <role>', ROLE, 'member')
    .action((email: string | undefined, { role, ...options }: Options & { role: string }) =>
      perform('inviteUser', { email, role }, options, (link) => {
        print(`With this link, ${email ?? 'one person'} can join as ${link.role} until ${minuteOf(link.expiresAt)}:`);
        print(link.url);
      }),
    );

  command('set-role', "change a user's role, with effect at once")
    .argument('<user>', USER)
    .argument('<role>', ROLE)
    .action((user: string, role: string, options: Options) =>
      perform('setUserRole', { user, role }, options, (changed) =>
        print(`${changed.email} has the role ${changed.role}.`),
      ),
    );

  command('reset', "remove a user's password, passkeys and logins, and make a link that sets a new way to sign in")
    .argument('<user>', USER)
    .action((user: string, options: Options) =>
      perform('resetUser', { user }, options, (link) => {
        print(
          `${link.user.email} is signed out, and can get back in only with this link, until ${minuteOf(link.expiresAt)}:`,
        );
        print(link.url);
      }),
    );

  command('remove', 'remove a user and end their logins')
    .argument('<user>', USER)
    .action((user: string, options: Options) =>
      perform('removeUser', { user }, options, (removed) => print(`Removed ${removed.email}.`)),
    );
}

function rowOf({ email, role, did, lastLoginAt, fullName }: User): string[] {
  return [email, role, did, lastLoginAt ? minuteOf(lastLoginAt) : 'never', fullName];
}

function minuteOf(isoTime: string): string {
  return `${isoTime.slice(0, 16).replace('T', ' ')} UTC`;
}

/** Goes through the running host if there is one, and straight to the store otherwise. */
async function perform<Name extends keyof UserOperations>(
  name: Name,
  input: InputOf<Name>,
  options: Options,
  show: (result: ResultOf<Name>) => void,
): Promise<void> {
  const folder = dataFolderOf(options);
  const result = await askHost(folder, name, input).catch(async (error: unknown) => {
    if (!(error instanceof NoHostError)) throw error;
    const { withOfflineUsers } = await import('../../host/accounts/users/offline-users.ts');
    return withOfflineUsers(folder, (users) => users[name](input as never) as Promise<ResultOf<Name>>);
  });
  if (options.json) printJson(result);
  else show(result);
}
