// That the published SDK accepts the answers is tested in interop/.
import { expect, test } from 'vitest';
import { accessHeaders } from '../../../test/support/access-headers.ts';
import { openServiceApp } from '../../../test/support/service-app.ts';
import { didFromName } from '../../identity/did.ts';

const API = '/.well-known/service/api';

async function post({ service }, path, body, headers) {
  const init = { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body), headers };
  const response = await fetch(`http://127.0.0.1:${service.port}${path}`, init);
  return { status: response.status, ...(await response.json()) };
}

function postAs(app, name, path, body) {
  const did = didFromName(name);
  return post(app, API + path, { apiKey: app.keys.apiKeyOf(did), ...body }, { 'x-component-did': did });
}

test.for([
  ['text', 'text'],
  [{ __type: 'buffer', data: '00ff' }, Buffer.of(0, 255)],
  [{ b: 1, a: [2] }, '{"a":[2],"b":1}'],
])("%j is signed with the app's key", async ([payload, message], context) => {
  const app = await openServiceApp(context, ['a']);
  const { key } = app.keys.app;
  const expected = { status: 200, signature: key.sign(message), publicKey: key.publicKey.hex };
  expect(await postAs(app, 'a', '/sign', { payload })).toEqual(expected);
});

test.for(['/sign', '/sign/jwt', '/sign/eth', '/sign/derive'])(
  '%s needs the key of a component',
  async (path, context) => {
    const app = await openServiceApp(context, ['a', 'b']);
    const body = { payload: {}, data: 'x', sub: 'x' };
    const statusFor = async (name, change) => (await postAs(app, name, path, { ...body, ...change })).status;
    expect(await statusFor('a')).toBe(200);
    expect(await statusFor('a', { apiKey: undefined })).toBe(401);
    expect(await statusFor('a', { apiKey: app.keys.apiKeyOf(didFromName('b')) })).toBe(401);
    app.remove('a');
    expect(await statusFor('a')).toBe(401);
  },
);

test.for([
  ['/sign', {}, 'payload'],
  ['/sign', { payload: 'x', options: { encoding: 'rot13' } }, 'options.encoding'],
  ['/sign', { payload: 'x', options: { type: 'passkey' } }, 'lacks wallets of the type "passkey"'],
  ['/sign/jwt', { payload: 'x' }, 'payload'],
  ['/sign/eth', { data: 'x'.repeat(40), hashBeforeSign: false }, 'Hash the message first'],
  ['/sign/derive', { sub: 'x', index: -1 }, 'index'],
  ['/sign/derive', { sub: 'x', type: { pk: 1 } }, 'lacks wallets'],
])('%s refuses %j', async ([path, body, reason], context) => {
  const answer = await postAs(await openServiceApp(context, ['a']), 'a', path, body);
  expect(answer).toMatchObject({ status: 400, error: expect.stringContaining(reason) });
});

test('GraphQL needs a recent access signature, and shows no setting', async (context) => {
  const app = await openServiceApp(context, ['a']);
  app.configure('a', { PASSWORD: 'hunter2' });
  const ask = (headers) => post(app, '/api/gql', { query: '{ getBlocklet(input: {}) { code } }' }, headers);
  const answer = await ask(accessHeaders(app.keys));
  expect(answer.data.getBlocklet.blocklet.children).toMatchObject([{ meta: { name: 'a' }, status: 'stopped' }]);
  expect(JSON.stringify(answer)).not.toContain('hunter2');
  expect((await ask({})).status).toBe(401);
  expect((await ask(accessHeaders(app.keys, 2))).status).toBe(401);
  expect((await ask({ ...accessHeaders(app.keys), 'x-access-blocklet': 'another' })).status).toBe(401);
});

test('what is missing or malformed is named', async (context) => {
  const app = await openServiceApp(context, ['a']);
  const ask = (body) => post(app, '/api/gql', body, accessHeaders(app.keys));
  const { errors } = await ask({ query: 'mutation { createTag(input: {title: "{ getBlocklet"}) { code } }' });
  expect(errors[0].message).toContain('does not support createTag');
  expect(await ask({})).toMatchObject({ status: 400, error: expect.stringContaining('"query"') });
  expect(await ask('{')).toMatchObject({ status: 400, code: 'invalid_json' });
  expect(await post(app, `${API}/user/login?token=secret`, {})).toMatchObject({
    status: 404,
    error: expect.stringContaining(`Blockyard lacks POST ${API}/user/login. `),
  });
});
