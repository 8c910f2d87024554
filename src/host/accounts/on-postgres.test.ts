import { sql } from 'kysely';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { PASSWORD, signIn, tokenIn, Visitor } from '../../../test/support/accounts.ts';
import { passMinutes, startAccounts } from '../../../test/support/accounts-gateway.ts';
import { Authenticator } from '../../../test/support/authenticator.ts';
import { usePostgres } from '../../../test/support/stores.ts';
import { sweepExpired } from './expiring-rows.ts';
import { countAttempt } from './rate-limit.ts';

const postgres = usePostgres();

const JOIN = 'POST /api/account/join';
const SIGN_IN = 'POST /api/account/sign-in';

const person = (n, link) => ({ email: `${n}@a.test`, fullName: 'A', password: PASSWORD, token: tokenIn(link) });
const statusesOf = async (replies) => (await Promise.all(replies)).map(({ status }) => status).sort();
const codesOf = async (promises) =>
  (await Promise.allSettled(promises)).map(({ reason }) => (reason ? reason.code : 'done')).sort();

async function startTwo() {
  const first = await startAccounts();
  return [first, await startAccounts({ location: first.location })];
}

/** The same browser, at another host. */
function at({ url }, { cookies }) {
  const visitor = new Visitor(url);
  for (const [name, value] of cookies) visitor.cookies.set(name, value);
  return visitor;
}

const didSeen = async (visitor) => (await (await visitor.fetch('/b/')).json()).headers['x-user-did'];

/** Keeps writes to the table waiting until both hosts are held up, so that each has done its reads before either commits. */
async function together({ db }, table, begin) {
  const waiting = sql`select count(*) from pg_locks where not granted`;
  const { started } = await db.transaction().execute(async (trx) => {
    await sql`lock table ${sql.id(table)} in exclusive mode`.execute(trx);
    const started = begin();
    await expect.poll(async () => (await waiting.execute(trx)).rows[0].count, { timeout: 40_000 }).toBe(2);
    return { started };
  });
  return started;
}

describe('keys, settings and components', () => import('../data/records.test.ts'));
describe('signing in', () => import('./routes/sign-in.test.ts'));
describe('logins', () => import('./logins/logins.test.ts'));
describe('passkeys', () => import('./credentials/passkeys.test.ts'));
describe('users', () => import('./users/user-operations.test.ts'));

describe('two hosts at once', () => {
  it('have one setup link, which makes one first owner', async () => {
    const hosts = await startTwo();
    expect(tokenIn(hosts[1].setupLink)).toBe(tokenIn(hosts[0].setupLink));
    const join = (host, n) => host.visitor().api(JOIN, person(n, host.setupLink));
    expect(await together(hosts[0], 'links', () => statusesOf(hosts.map(join)))).toEqual([200, 410]);
  });

  it('let one person use an invitation, and one take an address', async () => {
    const hosts = await startTwo();
    const invite = async () => (await hosts[0].users.inviteUser({})).url;
    const race = (bodies) =>
      together(hosts[0], 'users', () => statusesOf(hosts.map((host, n) => host.visitor().api(JOIN, bodies[n]))));
    const link = await invite();
    expect(await race([person(1, link), person(2, link)])).toEqual([200, 410]);
    expect(await race([person(3, await invite()), person(3, await invite())])).toEqual([200, 409]);
  });

  it('keep the last owner', async () => {
    const [a, b] = await startTwo();
    const [one, two] = [(await a.add('owner')).user.did, (await a.add('owner')).user.did];
    const change = () =>
      codesOf([a.users.removeUser({ user: one }), b.users.setUserRole({ user: two, role: 'admin' })]);
    expect(await together(a, 'users', change)).toEqual(['done', 'last_owner']);
  });

  it('allow ten attempts between them, also as a window ends and is swept', async () => {
    const hosts = await startTwo();
    for (const _ of [1, 2, 3]) {
      const attempts = Array.from({ length: 24 }, (_, n) =>
        countAttempt(hosts[n % 2].db, n % 3 ? ['a', 'b', `c${n}`] : ['b', 'a']),
      );
      const [codes] = await Promise.all([codesOf(attempts), ...hosts.map(({ db }) => sweepExpired(db))]);
      expect(codes).toEqual([...Array(10).fill('done'), ...Array(14).fill('too_many_attempts')]);
      passMinutes(1);
    }
  });

  it("sweep past a row that the other's transaction holds", async () => {
    const [a, b] = await startTwo();
    await countAttempt(a.db, ['a', 'b']);
    passMinutes(1);
    await a.db.transaction().execute(async (trx) => {
      const held = await trx.selectFrom('attempts').select('hash').limit(1).forUpdate().execute();
      await sweepExpired(b.db);
      expect(await b.db.selectFrom('attempts').select('hash').execute()).toEqual(held);
    });
  });

  it("take a passkey's challenge once, and each value of its counter once", async () => {
    const hosts = await startTwo();
    const [a] = hosts;
    const [member, key] = [await a.add(), new Authenticator()];
    const { body } = await member.api('POST /api/account/passkey-options');
    await member.api('POST /api/account/passkeys', { passkey: key.create(body, a.url) });
    const challenge = async () => (await a.visitor().api('POST /api/account/sign-in-options')).body;
    const race = (table, answers) =>
      together(a, table, () =>
        statusesOf(hosts.map((host, n) => host.visitor().api(SIGN_IN, { passkey: answers[n] }))),
      );
    const answer = (options, host, counter) => Object.assign(key, { counter }).get(options, host.url);

    const shared = await challenge();
    const repeated = hosts.map((host, n) => answer(shared, host, n));
    expect(await race('challenges', repeated)).toEqual([200, 401]);
    const copied = [answer(await challenge(), hosts[0], 7), answer(await challenge(), hosts[1], 7)];
    expect(await race('passkeys', copied)).toEqual([200, 401]);
  });

  it('let one of two changes from the same password through', async () => {
    const hosts = await startTwo();
    const member = await hosts[0].add();
    const change = (host, n) =>
      at(host, member).api('PUT /api/account/password', { currentPassword: PASSWORD, password: `new password ${n}` });
    expect(await together(hosts[0], 'users', () => statusesOf(hosts.map(change)))).toEqual([200, 403]);
  });

  it('renew to one token', async () => {
    const hosts = await startTwo();
    const member = await hosts[0].add();
    const browsers = hosts.map((host) => at(host, member));
    passMinutes(11);
    await together(hosts[0], 'logins', () => Promise.all(browsers.map(didSeen)));
    expect(browsers[0].token).not.toBe(member.token);
    expect(browsers[1].cookie).toBe(browsers[0].cookie);
  });

  it('accept a token that the other has issued before they hear of the change', async () => {
    const [a, b] = await startTwo();
    const member = await a.add();
    await didSeen(at(b, member));
    passMinutes(1);
    await a.users.setUserRole({ user: member.user.did, role: 'admin' });
    await didSeen(member);
    const moved = at(b, member);
    expect((await moved.api('PATCH /api/account', {})).status).toBe(200);
    expect(moved.cookie).toBe(member.cookie);
  });
});

describe('while PostgreSQL is away', () => {
  it.each(['stop', 'pause'])('by %s, known logins are served and nobody is signed out', async (cut) => {
    const app = await startAccounts();
    const member = await app.add();
    const unseen = await signIn(app.url, member.user.email);
    const { did, email } = member.user;
    await didSeen(member);
    const expectRefusal = ({ status, headers }) =>
      expect([status, headers.get('retry-after'), headers.getSetCookie()]).toEqual([503, '2', []]);

    await postgres()[cut]();
    expectRefusal(await unseen.fetch('/b/'));
    expectRefusal(await unseen.fetch('/b/', { headers: { accept: 'text/html' } }));
    expectRefusal(await app.visitor().api(SIGN_IN, { email, password: PASSWORD }));
    expectRefusal(await member.api('GET /api/did/session'));
    expectRefusal(await member.api('POST /api/account/sign-out'));
    expect([await didSeen(member), await didSeen(app.visitor())]).toEqual([did, undefined]);
    // The token is due for renewal, and then it has expired.
    passMinutes(11);
    expect(await didSeen(member)).toBe(did);
    passMinutes(5);
    expectRefusal(await member.fetch('/b/'));

    postgres().resume();
    await postgres().start();
    await expect.poll(async () => (await member.api('GET /api/account')).status).toBe(200);
    expect([await didSeen(member), await didSeen(unseen)]).toEqual([did, did]);
  });

  it('an open connection stays, and is checked again afterwards', async () => {
    const [a, b] = await startTwo();
    const member = await a.add();
    const [loginId] = member.cookies.get('login_refresh').split('.');
    const onEnd = vi.fn();
    onTestFinished(b.logins.watch((await b.logins.find(loginId)).caller, onEnd));
    await member.api('POST /api/account/sign-out');

    await postgres().stop();
    b.logins.forget();
    await expect(b.logins.find(loginId)).rejects.toThrow('unavailable');
    await new Promise(setImmediate);
    expect(onEnd).not.toHaveBeenCalled();
    await postgres().start();
    await expect.poll(() => b.logins.checkWatchers() ?? onEnd.mock.calls.length).toBe(1);
  });
});
