import { expect, it } from 'vitest';
import { join, PASSWORD, signIn, tokenIn } from '../../../../test/support/accounts.ts';
import { startAccounts } from '../../../../test/support/accounts-gateway.ts';
import { keys } from '../../../../test/support/gateway.ts';
import { userOperations } from './user-operations.ts';
import { insertUser } from './user-rows.ts';

const codeOf = (promise) =>
  promise.then(
    () => 'done',
    ({ code }) => code,
  );

it('lists by page, role and text, in which no character is special', async () => {
  const app = await startAccounts();
  const { user } = await app.add('owner', { fullName: 'ÉMILE', email: 'e@example.com' });
  await app.add('member', { fullName: "100% o'b!", email: 'a_b@example.com' });
  await app.add('member', { fullName: '张三', email: 'axb@example.com' });
  const found = async (query) => (await app.users.listUsers(query)).users.map(({ email }) => email.split('@')[0]);
  expect(await app.users.listUsers({ page: 2, pageSize: 2 })).toMatchObject({
    total: 3,
    users: [{ fullName: '张三' }],
  });
  expect(await found({ role: 'Member' })).toEqual(['a_b', 'axb']);
  for (const search of ['émi', user.did]) expect(await found({ search })).toEqual(['e']);
  for (const search of ['%', 'a_b', "o'b!"]) expect(await found({ search })).toEqual(['a_b']);
  expect(await found({ search: user.did, role: 'member' })).toEqual([]);
  await expect(app.users.listUsers({ pageSize: 101 })).rejects.toThrow('1 to 100');
});

it('orders users of one age by code point, and finds nothing for text that no store can hold', async () => {
  const app = await startAccounts();
  const profile = { full_name: 'A', avatar: '', role: 'guest', locale: 'en', source_provider: 'email' };
  for (const did of ['za', 'zB', 'zb', 'zA']) {
    await insertUser(app.db, { ...profile, did, email: `${did}@a.test`, created_at: 1, updated_at: 1 });
  }
  expect((await app.users.listUsers({})).users.map(({ did }) => did)).toEqual(['zA', 'zB', 'za', 'zb']);
  expect((await app.users.listUsers({ search: '\ud800' })).total).toBe(0);
  expect(await codeOf(app.users.listUsers({ search: 'a\0' }))).toBe('invalid_input');
  expect(await codeOf(app.users.removeUser({ user: '\ud800' }))).toBe('not_found');
});

it('lets an admin neither make nor touch an owner, and others do nothing', async () => {
  const app = await startAccounts();
  const [owner, admin, member] = await Promise.all(
    ['owner', 'admin', 'member'].map(async (role) => (await app.add(role)).user),
  );
  const asAdmin = userOperations(app.store, admin);
  const attempts = [
    asAdmin.inviteUser({ role: 'Owner' }),
    asAdmin.setUserRole({ user: admin.did, role: 'owner' }),
    asAdmin.setUserRole({ user: owner.did, role: 'member' }),
    asAdmin.resetUser({ user: owner.email }),
    asAdmin.removeUser({ user: owner.did }),
  ];
  expect(await Promise.all(attempts.map(codeOf))).toEqual(Array(5).fill('owners_only'));
  for (const operation of Object.values(userOperations(app.store, member))) {
    expect(await codeOf(operation({ user: 'nobody@example.com', id: 'none', role: 'guest' }))).toBe('forbidden');
  }
  expect(await codeOf(asAdmin.setUserRole({ user: member.did, role: 'component' }))).toBe('invalid_input');
  expect(await asAdmin.setUserRole({ user: member.email, role: 'photoEditor' })).toMatchObject({ role: 'photoEditor' });
});

it('withdraws links that would outlast the rights behind them', async () => {
  const app = await startAccounts();
  const [admin, member] = [(await app.add('admin')).user, (await app.add()).user];
  const asAdmin = userOperations(app.store, admin);
  const [reset, invitation] = [
    await asAdmin.resetUser({ user: member.did }),
    await asAdmin.inviteUser({ role: 'admin' }),
  ];
  const statusOf = async ({ url }) =>
    (await app.visitor().api('POST /api/account/link', { token: tokenIn(url) })).status;
  await app.users.setUserRole({ user: member.did, role: 'owner' });
  expect([await statusOf(reset), await statusOf({ url: app.setupLink }), await statusOf(invitation)]).toEqual([
    410, 410, 200,
  ]);
  await app.users.removeUser({ user: admin.did });
  expect(await statusOf(invitation)).toBe(410);
});

it('keeps one owner when all are removed or demoted at once', async () => {
  const app = await startAccounts();
  const owners = await Promise.all([1, 2, 3, 4].map(async () => (await app.add('owner')).user.did));
  const attempts = owners.map((user, n) =>
    n % 2 ? app.users.removeUser({ user }) : app.users.setUserRole({ user, role: 'admin' }),
  );
  expect((await Promise.all(attempts.map(codeOf))).sort()).toEqual(['done', 'done', 'done', 'last_owner']);
  const { users } = await app.users.listUsers({ role: 'owner' });
  expect(users).toHaveLength(1);
  expect(await codeOf(app.users.setUserRole({ user: users[0].did, role: 'admin' }))).toBe('last_owner');
});

it('locks an account with a reset, until its newest link is used', async () => {
  const app = await startAccounts();
  const member = await app.add();
  const { email, did } = member.user;
  const [first, second] = [await app.users.resetUser({ user: email }), await app.users.resetUser({ user: email })];
  expect((await member.api('GET /api/account')).status).toBe(401);
  expect((await member.api('POST /api/account/sign-in', { email, password: PASSWORD })).status).toBe(401);
  const use = async (link, route = 'reset') =>
    (
      await member.api(`POST /api/account/${route}`, {
        token: tokenIn(link.url),
        password: 'a new password',
        email,
        fullName: 'A',
      })
    ).status;
  expect([await use(first), await use(second, 'join'), await use(second), await use(second)]).toEqual([
    410, 410, 200, 410,
  ]);
  expect((await signIn(app.url, email, 'a new password')).user.did).toBe(did);
});

it('publishes each change once, in order, with the user and no credential', async () => {
  const app = await startAccounts();
  const member = await app.add();
  const { did, email } = member.user;
  await signIn(app.url, email);
  for (const _ of [1, 2]) await member.api('PATCH /api/account', { fullName: 'New' });
  for (const _ of [1, 2]) await app.users.setUserRole({ user: did, role: 'admin' });
  await app.users.removeUser({ user: did });

  const types = ['added', 'updated', 'profile.updated', 'permission.updated', 'removed'];
  const common = { source: keys.app.did, object_type: 'user', object_id: did };
  await expect
    .poll(() => app.events)
    .toMatchObject(types.map((type) => ({ ...common, type: `blocklet.user.${type}` })));
  const objects = app.events.map(({ data }) => data.object);
  expect([objects[0], objects[3].role, objects[4]]).toEqual([member.user, 'admin', { did }]);
  expect(JSON.stringify(app.events)).not.toMatch(/scrypt|password|hash|token/i);
});

it('makes no change whose event cannot be stored', async () => {
  const app = await startAccounts();
  const member = await app.add();
  await expect.poll(() => app.db.selectFrom('account_outbox').selectAll().execute()).toEqual([]);
  await app.db.schema
    .alterTable('account_outbox')
    .addColumn('missing', 'text', (column) => column.notNull())
    .execute();
  await expect(app.users.removeUser({ user: member.user.did })).rejects.toThrow('missing');
  expect((await member.api('GET /api/account')).status).toBe(200);
});

it('leaves a removed user no spare invitation to come back with', async () => {
  const app = await startAccounts();
  const email = 'a@example.com';
  const [spare, used] = [await app.users.inviteUser({ email }), await app.users.inviteUser({ email })];
  const other = await app.users.inviteUser({ email: 'b@example.com' });
  await join(app.url, used.url, { email });
  await app.users.removeUser({ user: email });
  const statusOf = async ({ url }) =>
    (await app.visitor().api('POST /api/account/link', { token: tokenIn(url) })).status;
  expect([await statusOf(spare), await statusOf(other)]).toEqual([410, 200]);
});

it('limits the attempts with a reset link', async () => {
  const app = await startAccounts();
  const { url } = await app.users.resetUser({ user: (await app.add()).user.did });
  const attempt = () => app.visitor().api('POST /api/account/reset', { token: tokenIn(url), passkey: {} });
  const replies = await Promise.all(Array.from({ length: 11 }, attempt));
  expect(replies.map(({ status }) => status).sort()).toEqual([...Array(10).fill(400), 429]);
});
