import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { getLocalizedNavigation } from './localize.ts';
import { matchPath, matchPaths } from './match-path.ts';
import { parseNavigation } from './parse.ts';
import { filterNavByRole } from './roles.ts';
import { safeLink } from './safe-link.ts';
import { SECTIONS } from './types.ts';
import { leavesOf, visibleItems } from './visible-items.ts';

const titlesOf = (items) => items.map(({ title }) => title);
const role = fc.constantFrom('owner', 'admin', 'guest', 'editor');
const { item } = fc.letrec((tie) => ({
  item: fc.record(
    {
      title: fc.uuid(),
      link: fc.constantFrom('/a', '/b#c', 'https://example.com/?d'),
      role: fc.oneof(role, fc.array(role, { maxLength: 3 })),
      items: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('item'), { maxLength: 3 })),
    },
    { requiredKeys: ['title', 'link'] },
  ),
}));
const menu = fc.array(item, { maxLength: 5 });

describe('parseNavigation', () => {
  it('gives null for nothing', () => {
    expect([parseNavigation(undefined), parseNavigation([])]).toEqual([null, null]);
  });

  it('groups by the sections of top-level items, and makes roles lists', () => {
    const sections = parseNavigation([
      { title: 'a', role: 'admin', items: [{ title: 'child', section: 'social', role: 'owner' }] },
      { title: 'b', section: ['footer', 'userCenter', 'footer'] },
      { title: 'c', section: 'constructor' },
      { title: 'd', section: [] },
    ]);
    expect(Object.keys(sections)).toEqual(SECTIONS);
    expect(Object.values(sections).map(titlesOf)).toEqual([['a'], ['b'], [], [], [], [], ['b']]);
    expect(sections.header[0]).toMatchObject({ role: ['admin'], items: [{ role: ['owner'] }] });
  });
});

describe('getLocalizedNavigation', () => {
  it.each([
    [{ en: 'e', zh: 'z', 'zh-CN': 'c' }, 'zh_cn', undefined, 'c'],
    [{ en: 'e', zh: 'z', 'zh-TW': 't' }, 'zh-CN', undefined, 'z'],
    [{ en: 'e', fr: 'f' }, 'zh', 'fr', 'f'],
    [{ fr: 'f', en: 'e', zh: '' }, 'zh', 'de', 'e'],
    [{ fr: 'f' }, 'constructor', undefined, 'f'],
  ])('takes from %j, for %s and the default %s, "%s"', (text, locale, defaultLocale, expected) => {
    const navigation = [{ title: text, link: text, items: [{ title: text, description: text }] }];
    expect(getLocalizedNavigation({ navigation, locale, defaultLocale })).toEqual([
      { title: expected, link: expected, _rawLink: text, items: [{ title: expected, description: expected }] },
    ]);
  });

  it('returns missing input as it is, and takes plain arguments too', () => {
    expect(getLocalizedNavigation({ navigation: null })).toBeNull();
    expect(getLocalizedNavigation([{ title: { en: 'e', zh: 'z' } }], 'zh')).toEqual([{ title: 'z' }]);
  });
});

describe('filterNavByRole', () => {
  const navigation = [
    { title: 'all' },
    { title: 'guest', role: ['guest'] },
    { title: 'admin', role: 'admin' },
    { title: 'nobody', role: [] },
    { title: 'group', link: '/group', items: [{ title: 'child', role: ['owner'] }] },
  ];

  it.each([
    [undefined, ['all', 'guest']],
    ['admin', ['all', 'admin']],
    ['owner', ['all', 'group']],
    ['adm', ['all']],
  ])('shows %s %j', (who, expected) => {
    expect(titlesOf(filterNavByRole(navigation, who))).toEqual(expected);
  });
});

describe('the pipeline', () => {
  it('shows, in order and as written, exactly the leaves whose whole ancestry admits the role', () => {
    const ancestries = (items, above = []) =>
      items.flatMap((each) => (each.items?.length ? ancestries(each.items, [each, ...above]) : [[each, ...above]]));
    const brief = ({ title, link }) => [title, link];
    fc.assert(
      fc.property(menu, role, (navigation, who) => {
        const before = JSON.stringify(navigation);
        const admits = (each) => each.role === undefined || [each.role].flat().includes(who);
        const expected = ancestries(navigation).filter((line) => line.every(admits));
        const shown = leavesOf(visibleItems(navigation, 'header', { locale: 'zh', role: who }));
        expect(shown.map(brief)).toEqual(expected.map(([leaf]) => brief(leaf)));
        expect(JSON.stringify(navigation)).toBe(before);
      }),
    );
  });

  it('drops a script link, and the group that it leaves empty', () => {
    const navigation = [{ title: 'group', items: [{ title: 'a', link: { en: '/a', zh: 'JavaScript:void 0' } }] }];
    expect(['en', 'zh'].map((locale) => visibleItems(navigation, 'header', { locale }).length)).toEqual([1, 0]);
  });

  it('agrees with the URL parser on what is a script link', () => {
    const noise = fc.constantFrom('', '', '', '', '\t', '\n', ' ', '\u0001');
    fc.assert(
      fc.property(noise, noise, noise, (a, b, c) => {
        const link = `${a}jaVa${b}script${c}:void 0`;
        expect(safeLink(link) === undefined).toBe(new URL(link, 'http://localhost').protocol === 'javascript:');
      }),
    );
  });
});

describe('matchPath', () => {
  it.each([
    ['/admin', '/admin/users', true],
    ['/admin/?tab=1#top', '/admin', true],
    ['/admin', '/administer', false],
    ['/', '/anything', true],
    ['/相册', '/%E7%9B%B8%E5%86%8C/1', true],
    ['/100%', '/100%', true],
    ['//admin', '//admin', false],
    ['https://example.com/', '/', false],
  ])('%s at %s is %s', (link, pathname, expected) => {
    expect(matchPath(link, pathname)).toBe(expected);
  });

  it('prefers the longest path, and then the earliest', () => {
    expect(matchPaths(['/?a=long-query', '/a', undefined, '/a/', '/a/b/c'], '/a/b')).toBe(1);
    expect(matchPaths(['/a'], '/b')).toBe(-1);
  });
});
