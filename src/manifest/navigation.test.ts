import { expect, test } from 'vitest';
import { manifestFolders, pathEntry } from '../../test/support/manifests.ts';
import { didFromName } from '../identity/did.ts';
import { mergeNavigation } from './navigation.ts';
import { resolveApp } from './resolve-app.ts';

function merge(rootItems, items, fields = {}) {
  const root = { main: 'index.js', navigation: rootItems, components: [pathEntry('b')] };
  return mergeNavigation(resolveApp(manifestFolders({ '.': root, b: { navigation: items, ...fields } })));
}

test.each([
  ['/', '/b/'],
  ['/x?q=1#top', '/b/x?q=1#top'],
  ['x', '/b/x'],
  ['https://example.com/a', 'https://example.com/a'],
  ['//example.com', '//example.com'],
  ['mailto:hi@example.com', 'mailto:hi@example.com'],
  [{ en: '/en', zh: 'javascript:x' }, { en: '/b/en' }],
])('the link %j becomes %j, at either level', (link, expected) => {
  expect(merge([], [{ title: 'A', link, items: [{ title: 'B', link }] }])).toEqual([
    { title: 'A', link: expected, items: [{ title: 'B', link: expected }] },
  ]);
});

test.each(['javascript:x', ' JavaScript:x', 'java\tscr\nipt:x', '\x01javascript:x', 'data:text/html,x'])(
  '%j is dropped',
  (link) => {
    expect(merge([{ title: 'A', link }], [{ title: 'B', items: [{ title: 'C', link }] }])).toEqual([]);
  },
);

test('hidden items, absent components and components that opt out are left out', () => {
  const root = [
    { title: 'A', link: '/' },
    { title: 'H', link: '/h', visible: false },
    { title: 'G', component: 'gone' },
  ];
  expect(merge(root, [{ title: 'B', link: '/' }], { capabilities: { navigation: false } })).toEqual([
    { title: 'A', link: '/' },
  ]);
});

test('a reference leads to the component, whose own item for that page is not repeated', () => {
  const home = [{ title: 'Home', link: '/' }];
  expect(merge([{ title: 'B', child: 'b' }], home)).toEqual([{ title: 'B', component: 'b', link: '/b/' }]);
  expect(merge([{ title: 'B', component: didFromName('b'), link: '/' }], home)).toMatchObject([
    { title: 'B', link: '/b/' },
  ]);
});

test("a bare reference takes the component's items of its section as a submenu, roles included", () => {
  const items = [
    { title: 'X', link: '/x', section: ['header', 'footer'] },
    { title: 'Admin', role: 'admin', items: [{ title: 'Y', link: '/y' }] },
  ];
  expect(merge([{ title: 'B', component: 'b' }], items)).toEqual([
    {
      title: 'B',
      component: 'b',
      link: '/b/',
      items: [
        { title: 'X', link: '/b/x' },
        { title: 'Y', link: '/b/y', role: ['admin'] },
      ],
    },
    { title: 'X', link: '/b/x', section: ['footer'] },
  ]);
});

test('ids stay distinct, and the manifests stay unchanged', () => {
  const navigation = [{ id: 'home', title: 'Home', link: '/' }];
  const app = resolveApp(manifestFolders({ '.': { navigation, components: [pathEntry('b')] }, b: { navigation } }));
  expect(mergeNavigation(app).map(({ id }) => id)).toEqual(['home', 'b/home']);
  expect(app.components[0].manifest.navigation).toEqual(navigation);
});
