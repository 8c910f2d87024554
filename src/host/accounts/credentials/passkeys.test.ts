import { expect, it } from 'vitest';
import { PASSWORD, tokenIn, Visitor } from '../../../../test/support/accounts.ts';
import { passMinutes, startAccounts } from '../../../../test/support/accounts-gateway.ts';
import { Authenticator } from '../../../../test/support/authenticator.ts';

const SIGN_IN = 'POST /api/account/sign-in';
const ADD = 'POST /api/account/passkeys';

async function ownerWithPasskey(options?) {
  const app = await startAccounts(options);
  const [owner, key] = [app.visitor(), new Authenticator()];
  const person = { token: tokenIn(app.setupLink), email: 'a@example.com', fullName: 'A' };
  const { body } = await owner.api('POST /api/account/new-passkey-options', person);
  await owner.enter('POST /api/account/join', { ...person, passkey: key.create(body, app.url), passkeyName: 'Laptop' });
  const challenge = async (headers?) =>
    (await app.visitor().api('POST /api/account/sign-in-options', {}, headers)).body;
  const answer = (passkey, headers?) => app.visitor().api(SIGN_IN, { passkey }, headers);
  return { app, owner, key, challenge, answer, userHandle: body.user.id };
}

const creation = async (user) => (await user.api('POST /api/account/passkey-options')).body;

it('joins and signs in with a passkey alone', async () => {
  const { app, owner, key, challenge, answer, userHandle } = await ownerWithPasskey();
  expect(Buffer.from(userHandle, 'base64url').toString()).toBe(owner.user.did);
  expect(owner.user).toMatchObject({ sourceProvider: 'passkey', connectedAccounts: [{ provider: 'passkey' }] });
  expect((await answer(key.get(await challenge(), app.url))).body.user.did).toBe(owner.user.did);
  expect((await owner.api('GET /api/account')).body).toMatchObject({
    hasPassword: false,
    passkeys: [{ name: 'Laptop', lastUsedAt: expect.any(String) }],
  });
  expect((await app.visitor().api(SIGN_IN, { email: 'a@example.com', password: '' })).status).toBe(401);
});

it('refuses an answer that is repeated, late, misdirected, unverified, copied or forged', async () => {
  const { app, key, challenge, answer } = await ownerWithPasskey({ trustProxy: true });
  const codeOf = async (passkey, headers?) => (await answer(passkey, headers)).body.code;
  const used = await challenge();
  expect(await codeOf(key.get(used, app.url))).toBeUndefined();
  const lookAlike = { 'x-forwarded-host': 'other.test', 'x-forwarded-proto': 'https' };
  const codes = [
    await codeOf(key.get(used, app.url)),
    await codeOf(key.get(await challenge(), 'http://localhost:1')),
    await codeOf(key.get(await challenge(lookAlike), 'https://other.test'), lookAlike),
    await codeOf(key.get(await challenge(), app.url, { isVerified: false })),
    await codeOf(Object.assign(new Authenticator(), { id: key.id, counter: 99 }).get(await challenge(), app.url)),
    await codeOf(new Authenticator().get(await challenge(), app.url)),
    await codeOf(Object.assign(key, { counter: 0 }).get(await challenge(), app.url)),
    await codeOf({ id: 1, response: 'x' }),
  ];
  const late = await challenge();
  passMinutes(6);
  expect([...codes, await codeOf(key.get(late, app.url))]).toEqual(Array(9).fill('wrong_credentials'));
  expect(await codeOf(key.get(await challenge(), app.url))).toBeUndefined();
});

it("adds only a user's own new passkey, soon after they signed in", async () => {
  const { app, owner, key } = await ownerWithPasskey();
  const member = await app.add();
  const add = async (passkey) => (await member.api(ADD, { passkey })).body;
  expect(await add(new Authenticator().create(await creation(owner), app.url))).toMatchObject({
    code: 'invalid_passkey',
  });
  expect(await add(key.create(await creation(member), app.url))).toMatchObject({ code: 'invalid_passkey' });
  expect(await add({})).toMatchObject({ code: 'invalid_passkey' });
  const { user } = await add(new Authenticator().create(await creation(member), app.url));
  expect(user.connectedAccounts.map(({ provider }) => provider)).toEqual(['email', 'passkey']);
  expect((await creation(member)).excludeCredentials).toHaveLength(1);
  passMinutes(16);
  expect(await creation(member)).toMatchObject({ code: 'sign_in_again' });
});

it('does not look into an attestation with certificates', async () => {
  const { verifyNew } = await import('./webauthn.ts');
  const expected = { expectedChallenge: 'abc', expectedOrigin: 'http://localhost', expectedRPID: 'localhost' };
  const create = (quirks) =>
    new Authenticator().create({ challenge: 'abc', rp: { id: 'localhost' } }, 'http://localhost', quirks);
  expect(await verifyNew(create({}), expected)).toHaveProperty('public_key');
  // The library would throw on this one.
  expect(await verifyNew(create({ certificates: [Buffer.from('no certificate')] }), expected)).toBeUndefined();
});

it('removes a passkey, but not the last way to sign in', async () => {
  const { app, owner, key, challenge, answer } = await ownerWithPasskey();
  const remove = async (user) =>
    (await user.api(`DELETE /api/account/passkeys/${owner.user.connectedAccounts[0].did}`)).body;
  expect(await remove(await app.add())).toMatchObject({ code: 'not_found' });
  expect(await remove(owner)).toMatchObject({ code: 'last_credential' });
  await owner.api('PUT /api/account/password', { password: PASSWORD });
  expect(await remove(owner)).toMatchObject({ hasPassword: true, passkeys: [] });
  expect((await answer(key.get(await challenge(), app.url))).status).toBe(401);
});

it('replaces a passkey through a reset', async () => {
  const { app, owner, key, challenge, answer } = await ownerWithPasskey();
  const token = tokenIn((await app.users.resetUser({ user: owner.user.did })).url);
  expect((await answer(key.get(await challenge(), app.url))).status).toBe(401);
  const next = new Authenticator();
  const { body } = await owner.api('POST /api/account/new-passkey-options', { token });
  await owner.enter('POST /api/account/reset', { token, passkey: next.create(body, app.url) });
  expect((await answer(next.get(await challenge(), app.url))).body.user.role).toBe('owner');
});

it('points from an IP address to localhost', async () => {
  const app = await startAccounts();
  const visitor = new Visitor(`http://127.0.0.1:${app.gateway.port}`);
  expect((await visitor.api('GET /api/account/options')).body).toMatchObject({
    canUsePasskeys: false,
    passkeyOrigin: app.url,
  });
  expect((await visitor.api('POST /api/account/sign-in-options')).body.code).toBe('passkeys_unavailable');
});
