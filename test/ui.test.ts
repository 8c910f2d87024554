// Header, Footer and Dashboard in Chromium, on a real host.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Dashboard, Footer, UiProvider } from '../dist/ui/index.js';
import { createOwner, invite, S } from './support/accounts.ts';
import { manifestOf } from './support/apps.ts';
import { openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import { startHost } from './support/host.ts';
import { bundleProgram, NAVIGATION } from './support/ui-app.ts';

const RENDERED = {
  meta: { appName: 'Atlas', navigation: NAVIGATION },
  locale: 'zh',
  pathname: '/rendered',
  user: null,
};

// A test gives props as `window.props`.
const PROGRAM = `
import { createElement, StrictMode } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { csrfFetch, Footer, Header, Icon, UiProvider } from 'blockyard/ui-react';
import Dashboard from 'blockyard/ui-react/Dashboard';

Object.assign(window, { csrfFetch, createElement, Icon });
const { props = {}, isRouted } = window;
const push = (event) => { event.preventDefault(); history.pushState(null, '', event.currentTarget.href); };
const router = isRouted && { link: (props) => <a {...props} onClick={push} />, navigate: window.navigate };
const page = location.pathname.startsWith('/site')
  ? <><Header {...props} /><main><h1>Features</h1></main><Footer meta={props.meta} /></>
  : <Dashboard {...props}><h1>Welcome</h1><p>This is the content.</p></Dashboard>;
const root = document.getElementById('root');
if (root.hasChildNodes()) hydrateRoot(root, <UiProvider {...${JSON.stringify(RENDERED)}}><Dashboard><Footer /></Dashboard></UiProvider>);
else createRoot(root).render(<StrictMode>{router ? <UiProvider {...router}>{page}</UiProvider> : page}</StrictMode>);
`;

const SERVER = `
const { readFileSync } = require('node:fs');
require('node:http').createServer((req, res) => {
  if (req.url === '/app.js') return res.writeHead(200, { 'content-type': 'text/javascript; charset=utf-8' }).end(readFileSync('app.js'));
  if (req.url === '/bounce') return res.writeHead(302, { location: '/lost' }).end();
  if (req.url === '/echo') return res.end(req.headers['x-csrf-token']);
  res.writeHead(200, { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': readFileSync('policy.txt', 'utf8') });
  res.end(readFileSync(req.url === '/rendered' ? 'rendered.html' : 'page.html'));
}).listen(process.env.BLOCKLET_PORT);
`;

const dir = mkdtempSync(join(tmpdir(), 'blockyard-ui-'));
const users = {};
let host: Awaited<ReturnType<typeof startHost>>;

function documentOf(markup = '') {
  const [style = ''] = /^<style.*?<\/style>/s.exec(markup) ?? [];
  return `<!doctype html><html lang="en"><title>Atlas</title><meta name="viewport" content="width=device-width">${style}
    <script src="/__blocklet__.js"></script><div id="root">${markup.slice(style.length)}</div><script src="/app.js"></script>`;
}

beforeAll(async () => {
  const { layout } = JSON.parse(readFileSync('dist/ui/style-hashes.json', 'utf8'));
  const page = createElement(UiProvider, RENDERED, createElement(Dashboard, {}, createElement(Footer)));
  const files = {
    'blocklet.yml': manifestOf('atlas', {
      title: 'Atlas',
      description: 'Maps for every team.',
      navigation: NAVIGATION,
    }),
    'index.js': SERVER,
    'app.js': await bundleProgram(PROGRAM),
    'policy.txt': `default-src 'self'; style-src ${layout}`,
    'page.html': documentOf(),
    'rendered.html': documentOf(renderToString(page)),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  host = await startHost(dir, { keep: true });
  const owner = await createOwner(host);
  const roles = ['admin', 'member', 'guest', 'admin'];
  const [admin, member, guest, leaver] = await Promise.all(roles.map((role) => invite(host, role)));
  Object.assign(users, { owner, admin, member, guest, leaver });
});

afterAll(async () => {
  await host?.stop();
  rmSync(dir, { recursive: true, force: true });
});

/** @param setUp A script that runs before the page's. */
async function pageFor(test, user?: string, setUp = '', options = {}) {
  const page = await openPage(test, { baseURL: host.url, ...options });
  const cookies = [...(users[user]?.cookies ?? [])].map(([name, value]) => ({ name, value, url: host.url }));
  await page.context().addCookies(cookies);
  await page.addInitScript(setUp);
  const errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return Object.assign(page, { errors });
}

const settled = (page) => page.locator('.by-user, .by-addons > a').waitFor();
const sidebarOf = (page) => page.locator('.by-sidebar').getByRole('link');
const pathOf = (page) => new URL(page.url()).pathname;
const schemeOf = (page, selector) => page.locator(selector).evaluate((node) => getComputedStyle(node).colorScheme);
const propsOf = (props) => `window.props = ${JSON.stringify(props)}`;
const menuOf = (...links) => ({ navigation: links.map((link) => ({ title: link, link, section: 'dashboard' })) });

it.for([
  ['visitor', ['Home'], 'Home'],
  ['guest', ['Home'], 'Home'],
  ['admin', ['Home', 'Analytics'], 'Home'],
  ['owner', ['Home', 'Analytics', 'Settings', 'Profile', 'Billing'], 'Billing'],
])('shows the %s exactly their links, and logs no error', async ([user, links, active], test) => {
  const page = await pageFor(test, user);
  await page.goto('/settings/billing/2024');
  await settled(page);
  expect(await sidebarOf(page).allTextContents()).toEqual(links);
  expect(await page.locator('[aria-current=page]').allTextContents()).toEqual([active]);
  await page.locator('.by-mask').first().waitFor();
  expect(page.errors).toEqual([]);
});

it('switches titles and links with the language, and remembers it', async (test) => {
  const page = await pageFor(test);
  await page.goto('/site?locale=en');
  await settled(page);
  const hrefs = (name) => page.getByRole('link', { name }).evaluateAll((all) => all.map((a) => a.getAttribute('href')));
  expect([await hrefs('About Us'), await hrefs('Staff'), await hrefs('Privacy')]).toEqual([
    ['/about', '/about'],
    [],
    ['/privacy'],
  ]);
  await page.getByRole('button', { name: 'Language' }).click();
  await page.getByRole('menuitemradio', { name: '简体中文' }).click();
  await expect.poll(() => hrefs('关于我们')).toEqual(['/about-us', '/about-us']);
  await page.goto('/site');
  expect(await page.getByRole('link', { name: '登录' }).getAttribute('href')).toBe(`${S}/login?redirect=%2Fsite`);
});

it('can be used by keyboard alone, through to signing out', async (test) => {
  const page = await pageFor(test, 'leaver');
  // Not the body or a whole menu, which hold the focus in passing, and whose text has every name.
  const focused = () =>
    page.evaluate(() => {
      const control = document.querySelector(':is(a, button, [role=menuitem]):focus');
      return control?.ariaLabel ?? control?.textContent ?? '';
    });
  const press = async (key, lands) => {
    await page.keyboard.press(key);
    await expect.poll(focused).toContain(lands);
  };
  await page.goto('/site');
  await settled(page);
  for (const name of ['Atlas', 'Features', 'About Us', 'Docs']) await press('Tab', name);
  await press('Enter', 'Guide');
  await press('ArrowDown', 'Reference');
  await press('Escape', 'Docs');
  for (const name of ['Staff', 'Language', 'Theme', 'Account']) await press('Tab', name);
  await press('Enter', 'Profile');
  expect(await page.getByRole('menuitem').allTextContents()).toEqual([
    'Profile',
    'Orders',
    'Console',
    'Switch account',
    'Sign out',
  ]);
  await press('End', 'Sign out');
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: 'Sign in' }).waitFor();
  expect(await page.getByRole('link', { name: 'Staff' }).count()).toBe(0);
  expect((await users.leaver.api('GET /api/did/session')).status).toBe(401);
});

it('redirects only once the login is known, and never when the host cannot be asked', async (test) => {
  const navigation = [
    ...menuOf('/help').navigation,
    { title: 'Keys', link: '/keys', section: 'dashboard', role: 'owner' },
  ];
  const page = await pageFor(test, 'owner', propsOf({ meta: { navigation } }));
  const held = [];
  await page.route('**/api/did/session*', (route) => void held.push(route));
  for (const answer of ['abort', 'continue']) {
    await page.goto('/keys');
    await page.getByRole('link', { name: '/help' }).waitFor();
    await expect.poll(() => held.length).toBe(1);
    await held.pop()[answer]();
    await settled(page);
    await page.waitForLoadState('networkidle');
    expect(pathOf(page)).toBe('/keys');
  }
  await page.unrouteAll();
  await page.goto('/lost', { waitUntil: 'commit' });
  await page.waitForURL('/help');
});

it.for([
  ['goes to fallbackUrl without a link', 'member', propsOf({ fallbackUrl: '/site' }), ['/lost', '/site']],
  ['stays at the default fallback, a Dashboard too', 'member', '', ['/lost', '/']],
  ['stays if fallbackUrl is null', 'member', propsOf({ fallbackUrl: null }), ['/lost']],
  ['keeps a visitor without a link', 'visitor', propsOf({ meta: menuOf() }), ['/lost']],
  ['stops when the server sends it back', 'owner', propsOf({ meta: menuOf('/bounce') }), ['/lost', '/bounce', '/lost']],
  [
    'calls invalidPathFallback once instead',
    'owner',
    `${propsOf({ meta: menuOf('/help') })}; props.invalidPathFallback = () => fetch('/called')`,
    ['/lost', '/called'],
  ],
])('%s', async ([, user, setUp, expected], test) => {
  const page = await pageFor(test, user, setUp);
  const paths = [];
  page.on('request', (request) => {
    const { pathname } = new URL(request.url());
    if (request.isNavigationRequest() || pathname === '/called') paths.push(pathname);
  });
  await page.goto('/lost', { waitUntil: 'commit' });
  await expect.poll(() => paths).toEqual(expected);
  await settled(page);
  await page.waitForLoadState('networkidle');
  expect(paths).toEqual(expected);
});

it("redirects with a router's navigate, and gives up if the router keeps leading back", async (test) => {
  const navigate = `isRouted = true; calls = []; navigate = (url) => {
    calls.push(url);
    history.replaceState(null, '', url);
  }`;
  const page = await pageFor(test, 'owner', `${propsOf({ meta: menuOf('/help') })}; ${navigate}`);
  await page.goto('/lost');
  await page.locator('[aria-current=page]', { hasText: '/help' }).waitFor();
  expect([pathOf(page), await page.evaluate('calls')]).toEqual(['/help', ['/help']]);

  // Like a route's guard, this sends the user back once the page has been drawn.
  await page.evaluate(`calls = []; sessionStorage.clear(); new MutationObserver(() => {
    if (location.pathname === '/help') setTimeout(() => history.replaceState(null, '', '/lost'));
  }).observe(document.querySelector('.by-sidebar'), { attributes: true, subtree: true });
  history.replaceState(null, '', '/lost')`);
  await page.waitForFunction("calls.length >= 3 && location.pathname === '/lost'");
  await page.getByRole('button', { name: 'Theme' }).click();
  expect([pathOf(page), await page.evaluate('calls.length')]).toEqual(['/lost', 3]);
});

it("takes links, addons and a router's link, and sends the CSRF token", async (test) => {
  const links = [
    { title: 'Beta', url: '/beta' },
    { title: 'Script', url: ' javascript:void 0' },
    { title: 'Me', url: `${S}/user` },
  ];
  const setUp = `${propsOf({ links })}; isRouted = true; props.headerAddons = (all) => ['Help', all.at(-1)]`;
  const page = await pageFor(test, 'admin', setUp);
  await page.goto('/');
  await settled(page);
  expect(await sidebarOf(page).allTextContents()).toEqual(['Home', 'Analytics', 'Beta', 'Me']);
  expect([await page.locator('.by-addons').textContent(), await page.locator('.by-addons button').count()]).toEqual([
    'Help',
    1,
  ]);
  await page.evaluate('window.isSamePage = true');
  await page.getByRole('link', { name: 'Beta' }).click();
  await page.locator('[aria-current=page]', { hasText: 'Beta' }).waitFor();
  expect(await page.evaluate('window.isSamePage')).toBe(true);
  expect(await page.evaluate("csrfFetch('/echo', { method: 'POST' }).then((reply) => reply.text())")).toBe(
    users.admin.csrfToken,
  );

  await page.getByRole('link', { name: 'Me', exact: true }).click();
  await expect.poll(() => page.locator('.menu a').allTextContents()).toEqual(['Your account', 'Orders']);
});

it('takes a function for links, a node for headerAddons, and icons of every kind', async (test) => {
  const picture = `${host.url}${S}/icons/mdi/star.svg`;
  const navigation = [{ title: 'Stars', link: '/', section: 'dashboard', icon: picture }];
  const setUp = `${propsOf({ meta: { navigation }, headerAddons: 'Help' })};
    props.links = (links) => [
      ...links.map((link) => ({ ...link, title: link.title + '!' })),
      { id: 'lab', title: 'Lab', url: '/lab', icon: createElement(Icon, { name: 'mdi:flask' }), external: true },
    ];
    isRouted = true`;
  const page = await pageFor(test, 'visitor', setUp);
  await page.goto('/');
  await page.locator('.by-sidebar .by-mask[style*=flask]').waitFor();
  expect(await sidebarOf(page).allTextContents()).toEqual(['Stars!', 'Lab']);
  await page.locator(`.by-sidebar img[src="${picture}"]`).evaluate((image) => image.decode());
  expect(await page.locator('.by-addons').innerHTML()).toBe('Help');
  expect(await page.locator('.by-brand').textContent()).toBe('Atlas');

  await page.evaluate('window.isSamePage = true');
  await Promise.all([page.waitForEvent('load'), page.getByRole('link', { name: 'Lab' }).click()]);
  expect([pathOf(page), await page.evaluate('window.isSamePage')]).toEqual(['/lab', undefined]);
});

it.for([
  ['the first page', '', ['/'], 1],
  ['where onLogout says', `{ showRole: false, onLogout: () => location.assign('/site') }`, ['/site'], 0],
  [
    'where onLogout says, however long that takes',
    `{ onLogout: async () => { await fetch('/echo'); await fetch('/echo'); location.assign('/site') } }`,
    ['/site'],
    1,
  ],
])('signing out of a page that needs a role leads to %s', async ([, options, expected, roles], test) => {
  users.departing = await invite(host, 'admin');
  const navigation = [...menuOf('/help').navigation, { ...menuOf('/keys').navigation[0], role: 'admin' }];
  const setUp = `${propsOf({ meta: { navigation } })}; props.sessionManagerProps = ${options || undefined};
    if (location.pathname === '/') props.invalidPathFallback = null`;
  const page = await pageFor(test, 'departing', setUp);
  await page.goto('/keys');
  await page.getByRole('button', { name: 'Account' }).click();
  await page.locator('.by-who').waitFor();
  expect(await page.locator('.by-role').count()).toBe(roles);
  const paths = [];
  page.on('request', (request) => request.isNavigationRequest() && paths.push(new URL(request.url()).pathname));
  await page.getByRole('menuitem', { name: 'Sign out' }).click();
  await page.waitForURL((url) => url.pathname !== '/keys');
  expect(paths).toEqual(expected);
});

it('darkens a Dashboard with the system, but not the page around a Header', async (test) => {
  const page = await pageFor(test, 'visitor', '', { colorScheme: 'dark' });
  await page.goto('/');
  await expect.poll(() => schemeOf(page, 'h1')).toBe('dark');
  await page.goto('/site');
  await settled(page);
  expect([await schemeOf(page, 'h1'), await schemeOf(page, 'header')]).toEqual(['normal', 'normal']);
  await page.getByRole('button', { name: 'Theme' }).click();
  await page.getByRole('menuitemradio', { name: 'Dark' }).click();
  expect([await schemeOf(page, 'h1'), await schemeOf(page, 'header')]).toEqual(['normal', 'dark']);
  expect(await page.evaluate('localStorage.blocklet_theme_prefer')).toBe('dark');
});

it('hydrates what a server rendered without a mismatch', async (test) => {
  const page = await pageFor(test, 'admin', '', { colorScheme: 'dark' });
  await page.goto('/rendered');
  await page.getByRole('button', { name: '账户' }).waitFor();
  expect(await sidebarOf(page).allTextContents()).toEqual(['Home', 'Analytics']);
  expect([page.errors, await page.locator('style').count()]).toEqual([[], 1]);
});

it('warns once at a domain that is not the app’s', async (test) => {
  const page = await pageFor(test);
  // The page's requests are answered here, from the host under test.
  await page.route('http://copy.example/**', async (route) => {
    const reply = await fetch(route.request().url().replace('http://copy.example', host.url));
    await route.fulfill({ contentType: reply.headers.get('content-type'), body: await reply.text() });
  });
  await page.goto('http://copy.example/site');
  expect(await page.getByRole('dialog').textContent()).toContain("copy.example is not one of this app's addresses");
  expect(await seriousViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Stay here' }).click();
  await page.locator('dialog').waitFor({ state: 'detached' });
  await page.reload();
  await settled(page);
  expect(await page.locator('dialog').count()).toBe(0);

  await page.addInitScript(`sessionStorage.clear(); ${propsOf({ showDomainWarningDialog: false })}`);
  await page.goto('http://copy.example/');
  await settled(page);
  expect(await page.locator('dialog').count()).toBe(0);
});

it('colours Header and Footer by theme.background, and shows a node as the logo', async (test) => {
  const setUp = `props = { get meta() {
    return { theme: { background: 'rgb(1, 2, 3)' }, appLogo: createElement('b', null, 'Logo') };
  } }`;
  const page = await pageFor(test, 'visitor', setUp);
  await page.goto('/site');
  await settled(page);
  const looks = await page
    .locator('header, footer')
    .evaluateAll((all) =>
      all.map((node) => [getComputedStyle(node).backgroundColor, node.querySelector('b')?.textContent]),
    );
  expect(looks).toEqual(Array(2).fill(['rgb(1, 2, 3)', 'Logo']));
  expect(await page.locator('.by-social').getByRole('link', { name: 'GitHub' }).getAttribute('target')).toBe('_blank');
});

it('marks the active link in the drawer alike, whatever the colour of the header', async (test) => {
  const marks = [];
  for (const background of [undefined, '#1d4ed8']) {
    const page = await pageFor(test, 'owner', propsOf({ meta: { theme: { background } } }), PHONE);
    await page.goto('/');
    await page.getByRole('button', { name: 'Menu' }).click();
    const active = page.locator('.by-drawer [aria-current=page]');
    marks.push(await active.evaluate((node) => getComputedStyle(node).backgroundColor));
  }
  expect(marks[1]).toBe(marks[0]);
});

it.for([
  ['desktop', { colorScheme: 'light' }, 'Account', undefined],
  ['phone', { ...PHONE, colorScheme: 'dark' }, 'Menu', { header: '#1d4ed8', default: 'cornsilk' }],
])('fits a %s, and axe finds nothing serious', async ([, options, button, background], test) => {
  const page = await pageFor(test, 'owner', propsOf({ meta: { theme: { background } } }), options);
  for (const path of ['/site', '/analytics']) {
    await page.goto(path);
    await settled(page);
    expect([await sidewaysOverflow(page), await seriousViolations(page)]).toEqual([0, []]);
    await page.getByRole('button', { name: button }).click();
    await page.locator('.by-menu, .by-drawer').waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate('document.activeElement.ariaLabel')).toContain(button);
  }
});
