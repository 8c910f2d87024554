// Runs the real @uppy/companion, which is too large for the main install. Every address here is a server of this file.
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type CompanionOptions, initCompanion } from '../src/files/companion/companion.ts';
import { tempFolder } from '../test/support/folders.ts';
import { setVariables } from '../test/support/sdk.ts';

const fromProject = createRequire(new URL('../package.json', import.meta.url));
const WebSocket = fromProject('ws');
const PHOTO = 'the bytes of a photo';

async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, port: server.address().port, url: `http://127.0.0.1:${server.address().port}` };
}

/** Serves a photo, takes uploads, and notes all that reaches it. */
async function startMock() {
  const seen = { connections: 0, uploads: [] as string[] };
  const mock = await listen(async (req, res) => {
    if (req.method === 'POST') seen.uploads.push(Buffer.concat(await req.toArray()).toString());
    res
      .writeHead(req.url === '/gone' ? 404 : 200, { 'content-type': 'image/jpeg', 'content-length': PHOTO.length })
      .end(PHOTO);
  });
  mock.server.on('connection', () => seen.connections++);
  return { ...mock, seen };
}

describe.each(['express4', 'express'])('under %s', (name) => {
  const express = fromProject(name);

  async function startApp(options: Partial<CompanionOptions> = {}, parsesJson = false) {
    const companion = initCompanion({ path: join(tempFolder(), 'work'), express, ...options });
    const app = express();
    if (parsesJson) app.use(express.json());
    app.use('/companion', companion.handle);
    app.use((req, res) =>
      res.status(503).json({ isOwnApp: req.app === app, session: req.session ?? null, query: req.query }),
    );
    const { server, url } = await listen(app);
    companion.socket(server);
    const post = (path: string, body: object) =>
      fetch(`${url}/companion${path}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
    return { companion, url, post };
  }

  test('refuses private addresses, however they are written, without connecting', async () => {
    const mock = await startMock();
    const { post } = await startApp({ uploadUrls: [mock.url] });
    for (const host of ['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]', '2130706433', '0x7f.1']) {
      for (const path of ['/url/meta', '/url/get']) {
        const response = await post(path, {
          url: `http://${host}:${mock.port}/a.jpg`,
          endpoint: mock.url,
          protocol: 'multipart',
        });
        expect([host, path, response.status]).toEqual([host, path, 400]);
      }
    }
    expect(mock.seen.connections).toBe(0);
  });

  test.each([false, true])(
    'describes a URL when local ones are allowed (the app parses JSON: %s)',
    async (parsesJson) => {
      const mock = await startMock();
      const { post } = await startApp({ allowLocalUrls: true }, parsesJson);
      const response = await post('/url/meta', { url: `${mock.url}/a.jpg` });
      expect(await response.json()).toEqual({ name: 'a.jpg', size: PHOTO.length, type: 'image/jpeg' });
      expect((await post('/url/meta', { url: `${mock.url}/gone` })).status).toBe(400);
    },
  );

  test("sends a file to the app's own URL, and nowhere else", async () => {
    const [source, own, other] = [await startMock(), await startMock(), await startMock()];
    setVariables({ BLOCKLET_APP_URL: own.url });
    const { url, post } = await startApp({ allowLocalUrls: true });
    const transfer = (endpoint: string) =>
      post('/url/get', { url: `${source.url}/a.jpg`, endpoint, protocol: 'multipart' });

    expect((await transfer(other.url)).status).toBe(400);
    expect((await transfer(`${other.url}/?${own.url}/`)).status).toBe(400);
    const { token } = await (await transfer(`${own.url}/uploads`)).json();
    const socket = new WebSocket(`${url.replace('http', 'ws')}/companion/api/${token}`);
    onTestFinished(() => socket.terminate());
    await expect.poll(() => own.seen.uploads).toEqual([expect.stringContaining(PHOTO)]);
    expect(other.seen.connections).toBe(0);
  });

  test("changes a provider's key while it runs", async () => {
    class Echo {
      async list({ providerUserSession, query }) {
        return { key: providerUserSession.accessToken, search: query.q };
      }
    }
    const { companion, url } = await startApp({
      customProviders: { echo: { module: Echo, config: {} } },
      providerOptions: { echo: { key: 'first' } },
    });
    const search = () => fetch(`${url}/companion/search/echo/list?q=hills`);
    expect(await (await search()).json()).toEqual({ key: 'first', search: 'hills' });
    companion.setProviderOptions({ echo: { key: 'second' } });
    expect(await (await search()).json()).toEqual({ key: 'second', search: 'hills' });
    companion.setProviderOptions({});
    expect((await search()).status).toBe(400);
  });

  test('passes on a request that is not its own, as it came, and allows no other origin', async () => {
    const { url } = await startApp();
    const response = await fetch(`${url}/companion/other?a=1`, { headers: { origin: 'https://other.example' } });
    expect([response.status, await response.json()]).toEqual([
      503,
      { isOwnApp: true, session: null, query: { a: '1' } },
    ]);
    expect(response.headers.get('access-control-allow-origin')).toBeNull();
  });
});
