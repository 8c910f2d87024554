import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tempFolder } from '../../test/support/folders.ts';
import { joinApp, replaceFile, setVariables } from '../../test/support/sdk.ts';
import { sealingPassphrase, sealText } from '../identity/sealed-text.ts';
import { publicSettingsFile, registryFile, sealedSettingsFile } from '../protocol/registry.ts';
import { getComponentWebEndpoint, getPackResources, getRelativeUrl, getResources, getUrl } from './component.ts';
import { components, Events, env, events, logger, setLogger } from './config.ts';

const API = { did: 'zApi', name: 'api', status: 6, port: 4000, startedAt: 1 };

/** Plays the host's part, which is to write its files. */
function appFolder() {
  const dir = tempFolder();
  const errors = vi.fn();
  setLogger({ ...console, error: errors });
  setVariables({ BLOCKLET_APP_DATA_DIR: dir, BLOCKLET_COMPONENT_DID: 'zMe', BLOCKLET_COMPONENT_API_KEY: 'key' });
  onTestFinished(() => {
    events.removeAllListeners('envUpdate');
    setLogger(logger);
  });
  const publish = (list, settings = {}) => {
    replaceFile(sealedSettingsFile(dir, 'zMe'), sealText(JSON.stringify(settings), sealingPassphrase('key', 'zMe')));
    replaceFile(registryFile(dir), JSON.stringify({ version: 1, env: { appName: 'Gallery' }, components: list }));
  };
  return { dir, errors, publish };
}

describe('with no host', () => {
  it('reads the variables, even those set after the import', () => {
    joinApp([{ did: 'zCaller', name: 'me', mountPoint: '/blog', port: 4000 }]);
    setVariables({ BLOCKLET_APP_URL: 'https://app.test/', BLOCKLET_APP_IDS: 'a,b', 'prefs.size': '3' });
    expect({ ...env }).toMatchObject({ appIds: ['a', 'b'], componentDid: 'zCaller', preferences: { size: 3 } });
    expect(components.map(({ name }) => name)).toEqual(['me']);
    expect(getComponentWebEndpoint('me')).toBe('http://127.0.0.1:4000');
    expect(getUrl('/posts/', '/1?a=b')).toBe('https://app.test/blog/posts/1?a=b');
    expect(getRelativeUrl('posts')).toBe('/blog/posts');
  });

  it('keeps a relative URL on this origin', () => {
    joinApp([{ did: 'zCaller', mountPoint: '/' }]);
    expect([getRelativeUrl(), getRelativeUrl('//other.test/x')]).toEqual(['/', '/other.test/x']);
  });

  it('explains a broken component list', () => {
    setVariables({ BLOCKLET_MOUNT_POINTS: '{' });
    expect(() => components.length).toThrow('BLOCKLET_MOUNT_POINTS must be a JSON list');
  });
});

describe('with a registry file', () => {
  it('shows each change at the next read', () => {
    const { publish } = appFolder();
    publish([API], { GREETING: 'hi', 'prefs.size': '1' });
    const { preferences } = env;
    expect([env.appName, env.GREETING, preferences.size, components.length]).toEqual(['Gallery', 'hi', 1, 1]);
    publish([], { 'prefs.size': '2' });
    expect([env.GREETING, process.env.GREETING, preferences.size]).toEqual([undefined, undefined, 2]);
    expect(components).toHaveLength(0);
  });

  it("announces a component's life without being read", async () => {
    const { publish } = appFolder();
    publish([]);
    const seen = [];
    for (const name of Object.keys(Events)) {
      const listener = (list) => seen.push(`${name} ${list[0].name}`);
      events.on(name, listener);
      onTestFinished(() => void events.off(name, listener));
    }
    for (const [list, ...expected] of [
      [[{ ...API, status: 5 }], 'componentAdded api'],
      [[API], 'componentStarted api'],
      [[{ ...API, port: 4001, startedAt: 2 }], 'componentUpdated api', 'componentStarted api'],
      [[{ ...API, status: 8, port: 0 }], 'componentStopped api'],
      [[], 'componentRemoved api'],
    ]) {
      seen.length = 0;
      publish(list);
      await expect.poll(() => seen).toEqual(expected);
    }
  });

  it('announces the changed settings, though another listener throws', async () => {
    const { publish, errors } = appFolder();
    publish([], { KEPT: '1', COLOUR: 'red' });
    events.on('envUpdate', () => Promise.reject(new Error('oops')));
    const update = new Promise((resolve) => events.once('envUpdate', resolve));
    publish([], { KEPT: '1', COLOUR: 'blue', 'prefs.dark': 'true' });
    expect(await update).toEqual({ COLOUR: 'blue', preferences: { dark: true } });
    await expect.poll(() => errors.mock.calls[0]?.[0]).toContain('envUpdate failed');
  });

  it.each([
    ['{"compon', 'last contents stay in use'],
    ['{"version":99}', 'newer host'],
  ])('keeps the last state when the file becomes %s', (content, message) => {
    const { dir, publish, errors } = appFolder();
    publish([API]);
    expect(components).toHaveLength(1);
    replaceFile(registryFile(dir), content);
    expect(components).toHaveLength(1);
    expect(errors).toHaveBeenCalledWith(expect.stringContaining(message));
  });

  it('lists resources by type, scope and status', () => {
    const { dir, publish } = appFolder();
    const provider = (did, more) => ({
      did,
      resourcesV2: [{ path: `/${did}/zMe/img` }, { path: '/zMe/css' }],
      ...more,
    });
    replaceFile(publicSettingsFile(dir, 'zOn'), '{"CREDIT":"CC0"}');
    publish([provider('zOn'), provider('zOff', { status: 8 }), provider('zPack', { group: 'pack' })]);
    const types = [{ did: 'zMe', type: 'img' }];
    const dids = (query) => getResources({ types, ...query }).map(({ did }) => did);
    expect(dids({})).toEqual(['zOn', 'zPack']);
    expect(dids({ scope: 'excludePack', skipRunningCheck: true })).toEqual(['zOn', 'zOff']);
    expect(getPackResources({ types })).toMatchObject([{ path: '/zPack/zMe/img' }]);
    expect(getResources({ types })[0].env.CREDIT).toBe('CC0');
  });
});
