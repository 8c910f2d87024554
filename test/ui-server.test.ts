// The React entries where there is no browser.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, it } from 'vitest';
import { Dashboard, Footer, Header, UiProvider } from '../dist/ui/index.js';
import { NAVIGATION } from './support/ui-app.ts';

const meta = { appName: 'Atlas <&>', navigation: NAVIGATION };
const linksIn = (html: string) => [...html.matchAll(/<a [^>]*href="([^"]*)"/g)].map(([, href]) => href);

it('renders with no provider, with one style element, and with no link that needs a role', () => {
  const html = renderToString([createElement(Header, { meta, key: 1 }), createElement(Footer, { meta, key: 2 })]);
  expect(html.match(/<style/g)).toHaveLength(1);
  expect(html).toContain('Atlas &lt;&amp;&gt;');
  expect(linksIn(html)).toEqual([
    '/',
    '/site',
    '/about',
    'https://example.com/code',
    '/about',
    '/guide',
    '/reference',
    '/privacy',
  ]);
});

it("renders each request's own user and path", () => {
  const render = (user) =>
    renderToString(
      createElement(UiProvider, { meta, user, pathname: '/analytics' }, createElement(Dashboard, {}, 'Hello')),
    );
  expect(render({ did: 'z1', fullName: 'Test Admin', role: 'admin' })).toMatch(
    /href="\/analytics" aria-current="page".*Hello/,
  );
  expect(linksIn(render(null))).toEqual(['/', '/.well-known/service/login?redirect=%2Fanalytics', '/']);
});

it('leaves out what the metadata turns off', () => {
  const render = (more) =>
    renderToString(createElement(UiProvider, { user: null }, createElement(Header, { meta: { ...meta, ...more } })));
  expect(render({})).toMatch(/"Language".*Sign in/);
  expect(render({ enableConnect: false, enableLocale: false })).not.toMatch(/"Language"|Sign in/);
  expect(render({ theme: { background: 'navy' } })).toContain('style="background:navy"');
});

it('loads with require, under the names of both packages', () => {
  const script = `console.log(
    typeof require('blockyard/ui-react').useSession,
    require('@blocklet/ui-react/lib/Dashboard').default === require('blockyard/ui-react').Dashboard,
    typeof require('@blocklet/ui-react/lib/blocklets').parseNavigation,
    require('blockyard/ui-react/utils').matchPath('/a', '/a/b'))`;
  const printed = execFileSync(process.execPath, ['--import', 'blockyard/register', '-e', script], {
    encoding: 'utf8',
  });
  expect(printed).toBe('function true function true\n');
});

it('needs no package but React, in code or in types', () => {
  const files = ['chunks', 'types/ui/layout', 'types/ui/state', 'types/ui/navigation'].flatMap((dir) =>
    readdirSync(`dist/ui/${dir}`).map((name) => readFileSync(`dist/ui/${dir}/${name}`, 'utf8')),
  );
  const packages = files.flatMap((text) =>
    [...text.matchAll(/^import .*from ["']([^."'][^"'/]*)/gm)].map(([, name]) => name),
  );
  expect(new Set(packages)).toEqual(new Set(['react', 'react-dom']));
  expect(readFileSync('dist/ui/header.js', 'utf8')).toMatch(/^["']use client["']/);
});
