import { runInNewContext } from 'node:vm';
import { base58 } from '@scure/base';
import { expect, it } from 'vitest';
import { appState, component, keys, startGateway } from '../../../test/support/gateway.ts';
import { canonicalJson } from '../../identity/canonical-json.ts';
import { didFromName } from '../../identity/did.ts';

function run(script) {
  const window = {};
  runInNewContext(script, { window });
  return window.blocklet;
}

it('describes the app and the component, even while that starts', async () => {
  const manifest = {
    version: '2.1.0',
    capabilities: { navigation: true },
    navigation: [{ title: 'Posts', link: '/posts' }],
  };
  const gateway = await startGateway([component('b', '/b', { status: 'starting', manifest })]);
  const reply = await gateway.send('/b/deep/page/__blocklet__.js');
  expect(reply.headers['content-type']).toBe('text/javascript; charset=utf-8');
  expect(run(reply.text)).toMatchObject({
    prefix: '/b/',
    appId: keys.app.did,
    appPk: `z${base58.encode(keys.app.key.publicKey.bytes)}`,
    appName: 'Demo',
    appLogo: '',
    componentId: `${keys.app.did}/${didFromName('b')}`,
    version: '2.1.0',
    status: 'starting',
    serverDid: keys.host.did,
    componentMountPoints: [{ did: didFromName('b'), name: 'b', mountPoint: '/b', status: 'starting' }],
  });
  expect(JSON.stringify(run(reply.text).navigation)).toContain('"/b/posts"');
  expect((await gateway.send('/b/__meta__.js')).text).toBe(reply.text);
  expect(run((await gateway.send('/__blocklet__.js')).text)).toMatchObject({ prefix: '/', isComponent: false });
});

it('gives the same as JSON, signed by the host', async () => {
  const gateway = await startGateway([component('b', '/b', { publicSettings: { GREETING: '你好 😀' } })]);
  const { $signature, ...fields } = (await gateway.send('/b/__blocklet__.js?t=1&type=json')).json();
  expect(keys.host.key.publicKey.verify(canonicalJson(fields), $signature)).toBe(true);
  expect(fields).toEqual(run((await gateway.send('/b/__blocklet__.js')).text));
});

it('shows only public settings, which replace no field and cannot end a script element', async () => {
  const NOTE = '</script><!--\u2028é';
  const publicSettings = { NOTE, appId: 'forged', '1st': 'x', 'prefs.size': '12', 'prefs.word': 'plain' };
  const gateway = await startGateway([
    component('b', '/b', { publicSettings, settings: { ...publicSettings, TOKEN: 'hush', 'prefs.key': 'hush' } }),
    component('c', '/c', { publicSettings: { OTHER: 'hush' } }),
  ]);
  const { text } = await gateway.send('/b/__blocklet__.js');
  expect(text).not.toMatch(/hush|1st|<|[^ -~\n]/);
  expect(run(text)).toMatchObject({ NOTE, appId: keys.app.did, preferences: { size: 12, word: 'plain' } });
});

it('is revalidated by an ETag that follows the content', async () => {
  const gateway = await startGateway([component('b', '/b')]);
  const headers = { 'if-none-match': (await gateway.send('/b/__blocklet__.js')).headers.etag };
  gateway.update(appState([component('b', '/b')]));
  expect((await gateway.send('/b/__blocklet__.js', { headers })).status).toBe(304);
  gateway.update(appState([component('b', '/b', { publicSettings: { A: '1' } })]));
  expect((await gateway.send('/b/__blocklet__.js', { headers })).status).toBe(200);
});
