import { once } from 'node:events';
import { createServer } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { afterEach, beforeEach, expect, type MockInstance, onTestFinished, test, vi } from 'vitest';
import { listen } from '../http/listen.ts';
import { keepBlockletJsLocal } from './local-blocklet-js.ts';

const APP_DID = 'zNKZerzWTrkMLKhryUhZE7vwfZB2NaRMvcWp';
const APP_NAME = 'bbqascjsvpsyd5mbqcg6bmhqbl6pcrxyk3usst4di6u.did.abtnet.io';

let outside: MockInstance;

beforeEach(async () => {
  // Stands in for the real function, so that no request can leave.
  outside = vi.spyOn(https, 'request').mockReturnValue('sent outside');
  const gateway = createServer((request, response) => response.end(`${request.url} ${request.headers['x-from']}`));
  onTestFinished(() => gateway.close());
  for (const name of Object.keys(process.env).filter((each) => /proxy$/i.test(each))) vi.stubEnv(name, undefined);
  vi.stubEnv('BLOCKYARD_GATEWAY_URL', `http://127.0.0.1:${await listen(gateway, 0, '127.0.0.1')}`);
  vi.stubEnv('BLOCKLET_APP_PID', APP_DID);
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test("a request for the app's name goes to the gateway, whatever agent it has", async () => {
  keepBlockletJsLocal();
  const path = '/b/__blocklet__.js?type=json';
  const options = {
    protocol: 'https:',
    hostname: APP_NAME,
    path,
    headers: { 'x-from': 'b' },
    agent: new https.Agent(),
  };
  const [response] = await once(https.request(options).end(), 'response');
  expect(await text(response)).toBe(`${path} b`);
  expect(outside).not.toHaveBeenCalled();
});

test.each([[{ hostname: 'another.did.abtnet.io', path: '/' }], ['https://a.test/'], [new URL('https://a.test/')]])(
  'a request for %j is untouched',
  (target) => {
    keepBlockletJsLocal();
    const onResponse = () => {};
    expect(https.request(target, onResponse)).toBe('sent outside');
    expect(outside).toHaveBeenCalledWith(target, onResponse);
  },
);

test('without a host, nothing is replaced', () => {
  vi.stubEnv('BLOCKYARD_GATEWAY_URL', undefined);
  keepBlockletJsLocal();
  expect(https.request).toBe(outside);
});

test.each([
  [undefined, 'localhost', 'localhost'],
  ['http://127.0.0.1:1', 'localhost', `localhost,${APP_NAME}`],
  ['http://127.0.0.1:1', '*', '*'],
])('with HTTPS_PROXY=%s, NO_PROXY=%s becomes %s', (proxy, before, after) => {
  vi.stubEnv('HTTPS_PROXY', proxy);
  vi.stubEnv('NO_PROXY', before);
  keepBlockletJsLocal();
  expect(process.env.NO_PROXY).toBe(after);
});
