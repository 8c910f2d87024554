import { execFile } from 'node:child_process';
import fs, { renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import express5 from 'express';
import express4 from 'express4';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openPage } from './support/browser.ts';
import { serveFiles } from './support/files.ts';
import { tempFolder, writeFiles } from './support/folders.ts';
import { setVariables } from './support/sdk.ts';

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { initDynamicResourceMiddleware } = require('@blocklet/uploader-server');

const eventually = (read) => expect.poll(read, { timeout: 15_000 });

/** Each of `paths` is a folder or a `resourcePaths` entry, relative to a temporary folder that has `files`. */
async function serve(files, paths = ['.'], { express = express5, mount = '/', ...options } = {}) {
  const dir = tempFolder(files);
  const [events, counts] = [[], []];
  const middleware = initDynamicResourceMiddleware({
    resourcePaths: paths
      .map((each) => (typeof each === 'string' ? { path: each } : each))
      .map((each) => ({ ...each, path: join(dir, each.path) })),
    onFileChange: (path, event) => events.push(`${event} ${relative(dir, path)}`),
    onReady: (count) => counts.push(count),
    ...options,
  });
  onTestFinished(middleware.cleanup);
  const client = await serveFiles(express().use(mount, middleware));
  const write = (more) => writeFiles(dir, more);
  const remove = (path) => rmSync(join(dir, path), { recursive: true });
  const counted = (count) => eventually(() => counts.at(-1)).toBe(count);
  return { ...client, dir, events, counts, middleware, write, remove, counted };
}

function spyOn(object, method) {
  const spy = vi.spyOn(object, method);
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  return spy;
}

const logged = (level) => spyOn(console, level).mockImplementation(() => {}).mock.calls;

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  it('serves the images of a folder, and tells of changes', async () => {
    const { get, read, write, remove, events, counts } = await serve(
      { 'images/a.png': 'a', 'images/2024/b.JPG': 'b', 'images/notes.txt': '' },
      [{ path: 'images', whitelist: ['.jpg', '.jpeg', '.png', '.gif'] }],
      { express, mount: '/uploads/images' },
    );
    expect(await get('/uploads/images/a.png?v=1')).toMatchObject({
      text: 'a',
      headers: { 'content-type': 'image/png', 'cache-control': 'public, max-age=31536000, immutable' },
    });
    expect(counts).toEqual([2]);
    expect(await read('/uploads/images/2024/b.JPG')).toBe('b');
    for (const path of ['notes.txt', 'b.JPG', 'x/a.png', 'a.png/', '2024', '']) {
      expect(await read(`/uploads/images/${path}`), path).toBe(404);
    }
    expect((await get('/uploads/images/a.png', {}, 'POST')).status).toBe(404);

    const steps = [
      [() => write({ 'images/c.gif': 'new', 'images/c.txt': '' }), 'new', 'rename'],
      [() => write({ 'images/c.gif': 'longer' }), 'longer', 'change'],
      [() => remove('images/c.gif'), 404, 'delete'],
    ];
    for (const [change, reply, event] of steps) {
      change();
      expect(await read('/uploads/images/c.gif')).toBe(reply);
      await eventually(() => events).toEqual([`${event} images/c.gif`]);
      events.pop();
    }
    expect(counts).toEqual([2, 3, 2]);
  });

  it('serves every folder that a glob matches, now or later', async () => {
    const { read, write, remove, counted, events } = await serve(
      { 'plugins/a/assets/a.css': 'a', 'plugins/a/private/p.css': '', 'plugins/.off/assets/off.css': '' },
      [{ path: 'plugins/*/assets', whitelist: ['.css', '.js', '.png'] }],
      { express },
    );
    expect([await read('/a.css'), await read('/p.css'), await read('/off.css')]).toEqual(['a', 404, 404]);
    write({ 'plugins/b/assets/b.js': 'b' });
    expect(await read('/b.js')).toBe('b');
    await counted(2);
    remove('plugins/a');
    expect(await read('/a.css')).toBe(404);
    await counted(1);
    expect(events).toEqual(['rename plugins/b/assets/b.js', 'delete plugins/a/assets/a.css']);
  });

  it('passes everything on after cleanup, and closes its watches', async () => {
    const watch = spyOn(fs, 'watch');
    const { read, middleware, events } = await serve({ 'a/b.txt': 'b' }, ['.'], { express });
    expect(await read('/a/b.txt')).toBe('b');
    const closes = watch.mock.results.map(({ value }) => vi.spyOn(value, 'close'));
    middleware.cleanup();
    middleware.cleanup();
    expect(await read('/a/b.txt')).toBe(404);
    expect(closes.map(({ mock }) => mock.calls.length)).toEqual([1, 1]);
    expect(events).toEqual([]);
  });

  it('lets setHeaders have the last word, and hands its failure to Express uncached', async () => {
    const setHeaders = (res, path, stat) => {
      if (stat.size === 0) throw new Error('empty');
      res.set('cache-control', 'private').set('x-file', `${path} ${stat.size}`);
    };
    const { get, dir } = await serve({ a: 'abc', empty: '' }, ['.'], { express, setHeaders });
    expect((await get('/a')).headers).toMatchObject({ 'cache-control': 'private', 'x-file': `${dir}/a 3` });
    expect(await get('/empty')).toMatchObject({ status: 500, headers: { 'cache-control': 'no-store' } });
  });
});

it.each([
  ['first-match', 'one', 'two', 0],
  ['last-match', 'two', 'one', 0],
  ['error', 'one', 'two', 1],
])('settles a conflict by %s, and falls back when the winner goes', async (conflictResolution, winner, loser, logs) => {
  const errors = logged('error');
  const files = { 'one/logo.png': 'one', 'two/logo.png': 'two' };
  const { read, remove, counts, events } = await serve(files, ['one', 'two'], { conflictResolution });
  expect([await read('/logo.png'), counts, errors.length]).toEqual([winner, [1], logs]);
  remove(`${winner}/logo.png`);
  expect(await read('/logo.png')).toBe(loser);
  await eventually(() => events).toEqual([`delete ${winner}/logo.png`]);
  expect(counts.at(-1)).toBe(1);
});

it.each([
  ['first-match', 'two', 'one', 'old'],
  ['last-match', 'one', 'two', 'new'],
  ['last-match', 'two', 'one', 'new'],
])('by %s, a file in %s and a later one in %s give the %s', async (conflictResolution, early, late, expected) => {
  const files = { 'one/other': '', 'two/other': '', [`${early}/logo.png`]: 'old' };
  const { read, write, events } = await serve(files, ['one', 'two'], { conflictResolution });
  expect(await read('/logo.png')).toBe('old');
  write({ [`${late}/logo.png`]: 'new' });
  await eventually(() => events).toEqual([`rename ${late}/logo.png`]);
  expect(await read('/logo.png')).toBe(expected);
});

it('keeps to the first file found when nobody listens, too', async () => {
  const options = { onFileChange: undefined, onReady: undefined };
  const { read, write } = await serve({ 'one/other': '', 'two/logo.png': 'old' }, ['*'], options);
  expect(await read('/logo.png')).toBe('old');
  write({ 'one/logo.png': 'new' });
  expect(await read('/logo.png')).toBe('old');
});

describe.each([false, true])('with usePolling %s', (usePolling) => {
  it('follows a root that comes late, and folders that are deleted and made again', async () => {
    const watch = spyOn(fs, 'watch');
    const { read, write, remove, counted } = await serve({}, ['late/root'], { watchOptions: { usePolling } });
    await counted(0);
    write({ 'late/root/sub/a': '', 'late/root/sub/b': '' });
    await counted(2);
    for (const folder of ['late/root/sub', 'late/root']) {
      remove(folder);
      write({ 'late/root/sub/a': folder });
      expect([await read('/sub/a'), await read('/sub/b')]).toEqual([folder, 404]);
      await counted(1);
      // Only a watch on the new folder can report this one.
      write({ 'late/root/sub/b': '' });
      await counted(2);
    }
    expect(watch.mock.calls.length === 0).toBe(usePolling);
  });
});

it('reports a moved folder, and follows a root link that is swapped', async () => {
  const { dir, read, write, events, counted } = await serve({ 'v1/a/x': '1', 'v2/y': '2' }, ['current']);
  await counted(0);
  symlinkSync('v1', join(dir, 'current'));
  await counted(1);
  renameSync(join(dir, 'v1/a'), join(dir, 'v1/b'));
  await eventually(() => events.slice(1)).toEqual(['delete current/a/x', 'rename current/b/x']);
  write({ 'v1/b/z': '' });
  await counted(2);
  symlinkSync('v2', join(dir, 'next'));
  renameSync(join(dir, 'next'), join(dir, 'current'));
  expect([await read('/y'), await read('/b/x')]).toEqual(['2', 404]);
  await counted(1);
});

it.each(['EMFILE', 'ENOSPC'])('warns once and polls when watches run out with %s', async (code) => {
  const warnings = logged('warn');
  const { watch } = fs;
  let left = 100;
  spyOn(fs, 'watch').mockImplementation((...args) => {
    if (left-- > 0) return watch(...args);
    throw Object.assign(new Error(`${code}: no watches left`), { code });
  });
  const files = Object.fromEntries(Array.from({ length: 4096 }, (_, index) => [`${index}/a`, '']));
  const { read, write, counted } = await serve(files);
  await counted(4096);
  write({ '0/b': 'watched', '999/b': 'polled' });
  expect([await read('/0/b'), await read('/999/b')]).toEqual(['watched', 'polled']);
  await counted(4098);
  expect(warnings).toEqual([[expect.stringContaining('max_user_watches')]]);
});

it('misses no file of a burst that overflows the system’s queue of reports', async () => {
  const { dir, counted } = await serve({});
  await counted(0);
  for (let index = 0; index < 9000; index++) writeFileSync(join(dir, String(index)), 'x');
  await counted(9000);
});

it('neither counts nor serves what is blacklisted, ignored or too deep', async () => {
  const left = ['a.MAP', 'a/b/deep.txt', 'a/x.tmp', 'node_modules/a.js', 'a/draft-1', 'a/draft-2', 'a.bak', 'cache/a'];
  const ignorePatterns = ['*.tmp', 'node_modules', /draft-\d/g, '\\.bak$', '**/cache/**'];
  const { read, counts } = await serve(
    Object.fromEntries([...left, 'a/ok.txt'].map((name) => [name, 'ok'])),
    [{ path: '.', blacklist: ['.map'] }],
    { watchOptions: { depth: 1, ignorePatterns } },
  );
  for (const name of left) expect(await read(`/${name}`), name).toBe(404);
  expect([await read('/a/ok.txt'), counts]).toEqual(['ok', [1]]);
});

it('serves nothing private, and names in either Unicode form', async () => {
  const { dir, get, read } = await serve(
    {
      'secret.txt': '',
      '[id] (x)/.env': '',
      '[id] (x)/.git/config': '',
      '[id] (x)/key.pem': '',
      '[id] (x)/.well-known/assetlinks.json': '[]',
      '[id] (x)/caf\u00e9/the\u0301 100%.txt': 'tea',
    },
    [{ path: '[id] (x)', blacklist: ['.pem'] }],
  );
  const links = { out: '../secret.txt', up: '..', env: '.env', key: 'key.pem', in: '.well-known/assetlinks.json' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(dir, '[id] (x)', name));
  expect([await read('/.well-known/assetlinks.json'), await read('/in')]).toEqual(['[]', '[]']);
  expect(await read('/cafe\u0301/th\u00e9 100%.txt')).toBe('tea');
  const odd = ['../secret.txt', '%2e%2e/secret.txt', '..%2fsecret.txt', '%00', '%zz', 'x'.repeat(5000)];
  for (const path of ['.env', '.git/config', 'out', 'up/secret.txt', 'env', 'key', 'key.pem/.', ...odd]) {
    expect((await get(`/${path}`)).status, path).toBe(404);
  }
});

it('matches folders at any depth, and alternatives', async () => {
  const { read } = await serve({ 'css/a': 'a', 'x/y/js/b': 'b', 'x/img/c': 'c' }, ['**/{css,js}']);
  expect([await read('/a'), await read('/b'), await read('/c')]).toEqual(['a', 'b', 404]);
});

it('hides the sidecars and unfinished uploads of the published package', async () => {
  const sidecar = (id, offset) => JSON.stringify({ id, size: 4, offset, metadata: { filename: 'private name' } });
  const { read, write } = await serve({
    'done.png': 'full',
    'done.png.json': sidecar('done.png', 4),
    'part.png': 'ha',
    'part.png.json': sidecar('part.png', 0),
    'moved.png.json': sidecar('moved.png', 4),
    'own.png': 'own',
    'own.png.json': '{"caption":"mine"}',
  });
  for (const name of ['done.png.json', 'part.png', 'part.png.json', 'moved.png.json']) {
    expect(await read(`/${name}`), name).toBe(404);
  }
  expect([await read('/done.png'), await read('/own.png.json')]).toEqual(['full', '{"caption":"mine"}']);
  write({ 'part.png': 'half' });
  expect(await read('/part.png')).toBe('half');
});

it('runs the script of a page in a browser only if its folder is trusted', async (test) => {
  const page = await openPage(test);
  const script = '<script>document.documentElement.id = "ran"</script>';
  const kinds = { html: script, svg: `<svg xmlns="http://www.w3.org/2000/svg">${script}</svg>` };
  for (const [kind, text] of Object.entries(kinds)) {
    const files = { [`up/a.${kind}`]: text, [`own/b.${kind}`]: text };
    const { port } = await serve(files, ['up', { path: 'own', trusted: true }]);
    await page.goto(`http://127.0.0.1:${port}/a.${kind}`);
    expect(await page.evaluate('[document.documentElement.id, origin]')).toEqual(['', 'null']);
    await page.goto(`http://127.0.0.1:${port}/b.${kind}`);
    expect(await page.evaluate('document.documentElement.id')).toBe('ran');
  }
});

it('sandboxes pages unless their folder is trusted', async () => {
  const { get } = await serve({ 'up/a.svg': '', 'own/b.html': '' }, ['up', { path: 'own', trusted: true }]);
  expect((await get('/a.svg')).headers['content-security-policy']).toBe('sandbox');
  expect((await get('/b.html')).headers).not.toHaveProperty('content-security-policy');
});

it.each([
  [{ maxAge: 60_000 }, 'public, max-age=60, immutable'],
  [{ maxAge: '7d', immutable: false, etag: false }, 'public, max-age=604800'],
  [{ maxAge: 0, lastModified: false }, 'public, max-age=0'],
])('takes the cache options %j', async (cacheOptions, expected) => {
  const { headers } = await (await serve({ a: '' }, ['.'], { cacheOptions })).get('/a');
  expect(headers['cache-control']).toBe(expected);
  expect(['etag' in headers, 'last-modified' in headers]).toEqual([
    cacheOptions.etag ?? true,
    cacheOptions.lastModified ?? true,
  ]);
});

it('works only in the component that componentDid names', async () => {
  setVariables({ BLOCKLET_COMPONENT_DID: 'zMe' });
  expect(await (await serve({ a: 'a' }, ['.'], { componentDid: 'zMe' })).read('/a')).toBe('a');
  const other = await serve({ a: 'a' }, ['.'], { componentDid: 'zOther' });
  expect([await other.read('/a'), other.counts]).toEqual([404, []]);
});

it('watches no folder if nobody listens, and still serves a new file', async () => {
  const watch = spyOn(fs, 'watch');
  const { read, write } = await serve({}, ['.'], { onReady: undefined, onFileChange: undefined });
  expect(await read('/a')).toBe(404);
  write({ a: 'a' });
  expect([await read('/a'), watch.mock.calls]).toEqual(['a', []]);
});

it('logs a callback that fails, and goes on', async () => {
  const errors = logged('error');
  const { write, counted } = await serve({}, ['.'], { onFileChange: () => Promise.reject(new Error('no')) });
  await counted(0);
  write({ a: '', b: '' });
  await counted(2);
  expect(errors.map(([message]) => message)).toEqual(['onFileChange failed.', 'onFileChange failed.']);
});

it.each([
  ['keeps the process running until cleanup', true, 'cleaned\n'],
  ['lets the process end unless persistent', false, ''],
])('%s', async (_, persistent, output) => {
  const code = `
    import { initDynamicResourceMiddleware } from '@blocklet/uploader-server/middlewares';
    const { cleanup } = initDynamicResourceMiddleware({
      resourcePaths: [{ path: '.' }],
      watchOptions: { persistent: ${persistent} },
      onReady: () => setTimeout(() => console.log(cleanup() ?? 'cleaned'), ${persistent ? 100 : 60_000}).unref(),
    });`;
  const args = ['--import', require.resolve('../dist/compat/register.js'), 'main.mjs'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: tempFolder({ 'main.mjs': code }) });
  expect(stdout).toBe(output);
});

it.each([
  [{ resourcePaths: ['/a'] }, 'resourcePaths must be a list of folders'],
  [{ resourcePaths: [{ path: '/a', whitelist: '.png' }] }, 'whitelist must be a list of extensions'],
  [{ resourcePaths: [{ path: '/a', blacklist: ['*.map'] }] }, 'blacklist must be a list of extensions'],
  [{ cacheOptions: { maxAge: 'soon' } }, "but is 'soon'"],
  [{ conflictResolution: 'newest' }, 'one of first-match, last-match, error'],
  [{ watchOptions: { depth: -1 } }, 'depth must be a number'],
  [{ onReady: true }, 'onReady must be a function'],
])('refuses %j', (options, message) => {
  expect(() => initDynamicResourceMiddleware({ resourcePaths: [], ...options })).toThrow(message);
});

it('reads a pattern with two stars as a glob, whatever else it has', async () => {
  const files = { 'cache/a/12.tmp': 'hidden', 'cache/a/b.txt': 'shown' };
  const { read } = await serve(files, ['.'], { watchOptions: { ignorePatterns: ['cache/**/[0-9]+.tmp'] } });
  expect([await read('/cache/a/12.tmp'), await read('/cache/a/b.txt')]).toEqual([404, 'shown']);
});

it('hides the compressed copies of what is blacklisted or ignored', async () => {
  const hidden = ['app.js.map.gz', 'app.js.map.BR', 'a.tmp.gz'];
  const { read, counts } = await serve(
    Object.fromEntries([...hidden, 'data.tar.gz'].map((name) => [name, 'bytes'])),
    [{ path: '.', blacklist: ['.map'] }],
    { watchOptions: { ignorePatterns: ['*.tmp'] } },
  );
  for (const name of hidden) expect(await read(`/${name}`), name).toBe(404);
  expect([await read('/data.tar.gz'), counts]).toEqual(['bytes', [1]]);
});

it.each([
  [{ whitelist: ['.js'] }, [], 'packed'],
  [{ blacklist: ['.gz'] }, [], 'plain'],
  [{}, ['*.gz'], 'plain'],
])('with %j and the ignored %j, sends the %s file', async (lists, ignorePatterns, expected) => {
  const files = { 'a.js': 'plain', 'a.js.gz': 'packed' };
  const { get } = await serve(files, [{ path: '.', ...lists }], { watchOptions: { ignorePatterns } });
  expect((await get('/a.js', { 'accept-encoding': 'gzip' })).text).toBe(expected);
});

it('tries no pattern on a path of thousands of names', async () => {
  const pattern = /draft/;
  const search = vi.spyOn(pattern, Symbol.search);
  const { read } = await serve({}, ['.'], { watchOptions: { ignorePatterns: [pattern] } });
  expect([await read('/a'.repeat(7000)), search.mock.calls.length]).toEqual([404, 0]);
  expect([await read('/a/a'), search.mock.calls.length]).toEqual([404, 2]);
});

it('takes null for watchOptions', async () => {
  const { write, counted } = await serve({}, ['.'], { watchOptions: null });
  await counted(0);
  write({ a: '' });
  await counted(1);
});

it('follows a link whose folder has moved, not the file that took its place', async () => {
  // Too large for the memory cache, so that each request opens a path.
  const { dir, read, write } = await serve({ 'v1/a': 'x'.repeat(600_000) }, ['current']);
  symlinkSync('v1', join(dir, 'current'));
  expect(await read('/a')).toHaveLength(600_000);
  renameSync(join(dir, 'v1'), join(dir, 'v0'));
  rmSync(join(dir, 'current'));
  symlinkSync('v0', join(dir, 'current'));
  write({ 'v1/a': 'not published' });
  expect(await read('/a')).toHaveLength(600_000);
});

it.each([
  ['draft-[0-9]+', 'draft-12.png', 'draft-x.png'],
  ['old.+png', 'older.png', 'old.txt'],
  ['*.(tmp|bak)', 'a.bak', 'a.png'],
  ['c++', 'c++.png', 'c.png'],
])('with the pattern %s, ignores %s and serves %s', async (pattern, ignored, served) => {
  const { read } = await serve({ [ignored]: '', [served]: 'served' }, ['.'], {
    watchOptions: { ignorePatterns: [pattern] },
  });
  expect([await read(`/${ignored}`), await read(`/${served}`)]).toEqual([404, 'served']);
});
