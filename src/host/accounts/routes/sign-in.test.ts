import { readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { join, PASSWORD, S, signIn, tokenIn, withAuth } from '../../../../test/support/accounts.ts';
import { passMinutes, startAccounts } from '../../../../test/support/accounts-gateway.ts';
import { keys } from '../../../../test/support/gateway.ts';
import { isDid } from '../../../identity/did.ts';
import { signCsrfToken } from '../../../protocol/csrf-token.ts';
import { verifyLoginToken } from '../../../protocol/login-token.ts';
import { isPostgres } from '../../../store/dialect.ts';
import { sweepExpired } from '../expiring-rows.ts';

const JOIN = 'POST /api/account/join';
const SIGN_IN = 'POST /api/account/sign-in';
const PERSON = { email: 'a@example.com', fullName: 'A', password: PASSWORD };

describe('joining', () => {
  it('makes the owner with the setup link, and signs them in', async () => {
    const app = await startAccounts();
    expect((await app.visitor().api('GET /api/account/options')).body).toMatchObject({
      hasOwner: false,
      canSignUp: false,
    });
    const visitor = app.visitor();
    const given = { token: tokenIn(app.setupLink), email: ' Zoë@Example.COM ', fullName: ' 张 <b> ', role: 'guest' };
    const { body, headers } = await visitor.api(JOIN, { ...PERSON, ...given });

    expect(body.user).toMatchObject({
      email: 'zoë@example.com',
      fullName: '张 <b>',
      role: 'owner',
      sourceProvider: 'email',
    });
    expect(body.user.connectedAccounts).toEqual([{ provider: 'email', did: expect.toSatisfy(isDid) }]);
    expect(isDid(body.user.did)).toBe(true);
    expect(verifyLoginToken(visitor.token, keys.sessionSecret)).toMatchObject({ did: body.user.did, role: 'owner' });
    expect(visitor.csrfToken).toBe(signCsrfToken(keys.access.key.hex, visitor.token));
    expect(headers.getSetCookie().map((cookie) => cookie.replace(/=[^;]*/, '').replace(/; Max-Age=\d+$/, ''))).toEqual([
      'login_token; Path=/; HttpOnly; SameSite=Lax',
      'x-csrf-token; Path=/; SameSite=Lax',
      'login_refresh; Path=/; HttpOnly; SameSite=Lax',
    ]);
    expect((await visitor.fetch(body.user.avatar)).headers.get('content-type')).toBe('image/svg+xml');
    expect(await app.serveAt(app.url)).toBeUndefined();
  });

  it('lets one of several who race through, whichever setup link they hold', async () => {
    const app = await startAccounts();
    passMinutes(11);
    const links = [app.setupLink, app.setupLink, (await app.serveAt(app.url)).url];
    expect(links[2]).not.toBe(links[0]);
    const attempts = links.map((link, n) =>
      app.visitor().api(JOIN, { ...PERSON, email: `${n}@a.test`, token: tokenIn(link) }),
    );
    expect((await Promise.all(attempts)).map(({ status }) => status).sort()).toEqual([200, 410, 410]);
  });

  it('keeps an invitation good through mistakes, until it is used or expires', async () => {
    const app = await startAccounts();
    await app.add('member', { email: 'taken@example.com' });
    const token = tokenIn((await app.users.inviteUser({ role: 'editor' })).url);
    const attempt = async (fields) => (await app.visitor().api(JOIN, { ...PERSON, token, ...fields })).body;
    expect(await attempt({ email: 'TAKEN@example.com' })).toMatchObject({ code: 'email_unavailable' });
    for (const [field, value] of [
      ['email', 'a'],
      ['email', 'a\0@b'],
      ['password', 'short'],
      ['password', 1],
      ['fullName', ' '],
      ['fullName', 'a\nb'],
      ['locale', '<x>'],
    ]) {
      expect(await attempt({ [field]: value })).toMatchObject({ code: 'invalid_input', field });
    }
    expect(await attempt({})).toMatchObject({ user: { role: 'editor' } });
    expect(await attempt({ email: 'b@example.com' })).toMatchObject({ code: 'invalid_link' });

    const late = tokenIn((await app.users.inviteUser({ email: 'c@example.com' })).url);
    expect((await app.visitor().api('POST /api/account/link', { token: late })).body).toMatchObject({
      kind: 'invitation',
      role: 'member',
    });
    expect(await attempt({ token: late, email: 'd@example.com' })).toMatchObject({ field: 'email' });
    passMinutes(7 * 24 * 60 + 1);
    expect(await attempt({ token: late, email: 'c@example.com' })).toMatchObject({ code: 'invalid_link' });
  });

  it('is free only where the app allows it, as a guest, and at a limited rate', async () => {
    const closed = await startAccounts({ manifest: withAuth({ whoCanAccess: 'all' }) });
    expect((await closed.visitor().api(JOIN, PERSON)).body.code).toBe('sign_up_closed');
    const open = await startAccounts({ manifest: withAuth({ allowSignUp: true }) });
    expect((await join(open.url, undefined, { role: 'owner' })).user.role).toBe('guest');
    const more = await Promise.all(
      Array.from({ length: 11 }, () => open.visitor().api(JOIN, { ...PERSON, password: '' })),
    );
    expect(more.filter(({ status }) => status === 429)).toHaveLength(2);
  });

  it('stores no secret as it is, and sweeps what has expired', async () => {
    const app = await startAccounts();
    const user = await app.add();
    await user.api('POST /api/account/sign-in-options');
    const stored = isPostgres(app.db)
      ? (await sql`select schema_to_xml('public', true, false, '') as dump`.execute(app.db)).rows[0].dump
      : readFileSync(app.location, 'latin1') + readFileSync(`${app.location}-wal`, 'latin1');
    expect(stored).toContain(user.user.email);
    for (const secret of [PASSWORD, tokenIn(app.setupLink), ...user.cookies.values()])
      expect(stored).not.toContain(secret);

    const rows = () =>
      Promise.all(
        ['logins', 'links', 'challenges', 'attempts'].map((table) => app.db.selectFrom(table).selectAll().execute()),
      );
    await sweepExpired(app.db);
    expect(await rows()).not.toContainEqual([]);
    passMinutes(8 * 24 * 60);
    await sweepExpired(app.db);
    expect(await rows()).toEqual([[], [], [], []]);
  });
});

describe('signing in', () => {
  it('takes any letter case of the address, and any Unicode form of the password', async () => {
    const app = await startAccounts();
    const { user } = await app.add('member', { email: 'a@example.com', password: 'caf\u00e9 ａu lait' });
    expect((await signIn(app.url, 'A@Example.com ', 'cafe\u0301 au lait')).user.did).toBe(user.did);
  });

  it('allows ten failures for an account, whether or not it exists, and tells the two apart in no way', async () => {
    const app = await startAccounts({ trustProxy: true });
    await app.add('member', PERSON);
    const attempt = (email, password, n) =>
      app.visitor().api(SIGN_IN, { email, password }, { 'x-real-ip': `192.0.2.${n}` });
    const outcomes = async (email) => {
      const replies = await Promise.all(Array.from({ length: 12 }, (_, n) => attempt(email, 'wrong', n)));
      return replies.map(({ status, body }) => `${status} ${JSON.stringify(body)}`).sort();
    };
    const unknown = await outcomes('nobody@example.com');
    expect(unknown.map((text) => text.slice(0, 3))).toEqual([...Array(10).fill('401'), '429', '429']);
    expect(await outcomes(PERSON.email)).toEqual(unknown);

    const blocked = await attempt(PERSON.email, PASSWORD, 99);
    expect([blocked.status, Number(blocked.headers.get('retry-after')) > 0]).toEqual([429, true]);
    passMinutes(1);
    expect((await attempt(PERSON.email, PASSWORD, 99)).status).toBe(200);
  });

  it('allows ten failures for an address, on all hosts together, and counts no success', async () => {
    const app = await startAccounts();
    await app.add('member', PERSON);
    await signIn(app.url, PERSON.email);
    const fail = (host, n) =>
      host.visitor().api(SIGN_IN, { email: `${n}@example.com`, password: 'wrong' }, { 'x-real-ip': `192.0.2.${n}` });
    const replies = await Promise.all(Array.from({ length: 10 }, (_, n) => fail(app, n)));
    expect(replies.map(({ status }) => status)).toEqual(Array(10).fill(401));
    expect((await fail(await startAccounts({ location: app.location }), 11)).status).toBe(429);
  });

  it("does not let a stranger's failures stop a signed-in user from changing their password", async () => {
    const app = await startAccounts();
    const member = await app.add('member', PERSON);
    await Promise.all(Array.from({ length: 10 }, () => app.visitor().api(SIGN_IN, { ...PERSON, password: 'wrong' })));
    const change = { currentPassword: PASSWORD, password: 'another password' };
    expect((await member.api('PUT /api/account/password', change)).status).toBe(200);
  });

  it('leads on only within the app', async () => {
    const app = await startAccounts();
    await app.add('member', PERSON);
    const target = async (redirect) => (await app.visitor().api(SIGN_IN, { ...PERSON, redirect })).body.redirect;
    expect(await Promise.all(['/b/?x=1#y', '//other.test', 7].map(target))).toEqual(['/b/?x=1#y', '/', '/']);
  });

  it('sets Secure cookies on HTTPS', async () => {
    const app = await startAccounts({ trustProxy: true });
    const { headers } = await app
      .visitor()
      .api(JOIN, { ...PERSON, token: tokenIn(app.setupLink) }, { 'x-forwarded-proto': 'https' });
    expect(headers.getSetCookie()).toEqual(Array(3).fill(expect.stringContaining('; Secure')));
  });
});

describe('an account', () => {
  it.each(['a\0b', 'a\ud800b'])('answers %j in any field without failing', async (odd) => {
    const app = await startAccounts();
    const user = await app.add('member', PERSON);
    const token = tokenIn((await app.users.inviteUser({})).url);
    const passkey = { id: odd, response: { clientDataJSON: odd } };
    const valid = { ...PERSON, token, currentPassword: PASSWORD };
    const fieldsByRoute = {
      [JOIN]: ['token', 'email', 'fullName', 'locale', 'passkey'],
      [SIGN_IN]: ['email', 'password', 'redirect', 'passkey'],
      'POST /api/account/link': ['token'],
      'POST /api/account/reset': ['token'],
      'POST /api/account/new-passkey-options': ['token', 'email', 'fullName'],
      'POST /api/account/passkeys': ['passkey', 'passkeyName'],
      'PATCH /api/account': ['email', 'fullName', 'avatar', 'locale'],
      'PUT /api/account/password': ['currentPassword'],
    };
    for (const [route, fields] of Object.entries(fieldsByRoute)) {
      for (const field of fields) {
        const value = { passkey, email: `${odd}@a.test`, avatar: `/${odd}` }[field] ?? odd;
        const { status } = await user.api(route, { ...valid, [field]: value });
        expect(status, `${route} ${field}`).toBeLessThan(500);
      }
    }
    expect((await user.api('DELETE /api/account/passkeys/a%00b')).status).toBeLessThan(500);
    expect((await user.api('GET /api/account')).body.user).toMatchObject({ email: PERSON.email, fullName: 'A' });
  });

  it('has a profile that only its own fields change', async () => {
    const app = await startAccounts();
    const user = await app.add();
    const edit = async (fields) => (await user.api('PATCH /api/account', fields)).body;
    const profile = { fullName: 'New', avatar: '/b/me.png', locale: 'zh-CN', email: 'new@example.com' };
    expect((await edit({ ...profile, role: 'owner', did: 'z' })).user).toMatchObject({
      ...profile,
      role: 'member',
      did: user.user.did,
    });
    expect((await (await user.fetch('/b/')).json()).headers['x-user-fullname']).toBe('New');
    for (const avatar of [
      'javascript:alert(1)',
      '//other.test/a',
      '/\\other.test',
      'http://a.test/a',
      'data:,',
      '/a" onload="',
    ]) {
      expect(await edit({ avatar })).toMatchObject({ field: 'avatar' });
    }
    expect((await edit({ avatar: '' })).user.avatar).toBe(`${S}/user/avatar/${user.user.did}`);
    passMinutes(16);
    expect(await edit({ email: 'other@example.com' })).toMatchObject({ code: 'sign_in_again' });
    expect(await edit({ email: 'new@example.com', fullName: 'Newer' })).toMatchObject({ user: { fullName: 'Newer' } });
  });

  it('changes its password with the current one, which ends its other logins', async () => {
    const app = await startAccounts();
    const here = await app.add('member', PERSON);
    const there = await signIn(app.url, PERSON.email);
    const change = (currentPassword) =>
      here.api('PUT /api/account/password', { password: 'a new password', currentPassword });
    expect((await change(undefined)).body.code).toBe('wrong_password');
    expect((await there.api('GET /api/account')).status).toBe(200);
    expect((await change(PASSWORD)).status).toBe(200);
    expect([(await here.api('GET /api/account')).status, (await there.api('GET /api/account')).status]).toEqual([
      200, 401,
    ]);
    expect((await there.api(SIGN_IN, PERSON)).status).toBe(401);
    await signIn(app.url, PERSON.email, 'a new password');
  });
});
