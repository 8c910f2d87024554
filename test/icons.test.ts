import { expect, it } from 'vitest';
import { S } from './support/accounts.ts';
import { appOf } from './support/apps.ts';
import { startHost } from './support/host.ts';

const SET = {
  prefix: 'own',
  icons: { dot: { body: '<circle r="4"/>' } },
  aliases: { turned: { parent: 'dot', rotate: 1 } },
};

it('serves icons from mdi and from the sets that a component has installed', async () => {
  const host = await startHost(
    appOf({ a: {} }, { 'a/node_modules/@iconify-json/own/icons.json': JSON.stringify(SET) }),
  );
  const get = (path: string) => fetch(`${host.url}${S}/icons/${path}`);

  const home = await get('mdi/home.svg');
  expect(await home.text()).toMatch(/^<svg xmlns=.*viewBox="0 0 24 24"><path fill="currentColor"/);
  expect(home.headers.get('content-type')).toContain('image/svg+xml');
  expect(home.headers.get('content-security-policy')).toMatch(/default-src 'none'.*sandbox/);
  expect(await (await get('own/turned.svg')).text()).toMatch(/rotate\(90 .*<circle r="4"\/>/);

  const refusals = {
    'logos/react.svg': 'Add @iconify-json/logos',
    'mdi/no-such-icon.svg': 'has no icon "no-such-icon"',
    'own/constructor.svg': 'has no icon',
    'mdi/home': '/icons/<set>/<name>.svg',
    'own/a/dot.svg': '/icons/<set>/<name>.svg',
  };
  for (const [path, message] of Object.entries(refusals)) {
    const reply = await get(path);
    expect([reply.status, (await reply.json()).error]).toEqual([404, expect.stringContaining(message)]);
  }
});
