// A running app with the built-in billing, and signed calls to it as another component would make them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { stringify } from 'yaml';
import { didFromName } from '../../src/identity/did.ts';
import { SecretKey } from '../../src/identity/ed25519.ts';
import { formatQuery } from '../../src/protocol/query.ts';
import { signRequest } from '../../src/protocol/signed-request.ts';
import { manifestOf } from './apps.ts';
import { CLUSTER_NEEDS, type Cluster, hasCluster, startCluster } from './cluster.ts';
import { type Files, tempFolder } from './folders.ts';
import { startHost } from './host.ts';
import { need } from './needs.ts';

export const BILLING_ENTRY = { source: { builtin: 'billing' } };

/** Tells the test its variables, and keeps the events of the bus in a file. */
const WITNESS = `
const { appendFileSync, readFileSync } = require('node:fs');
const file = process.env.BLOCKLET_DATA_DIR + '/events';
appendFileSync(file, '');
require('@blocklet/sdk/lib/service/eventbus').subscribe((event) => appendFileSync(file, JSON.stringify(event) + '\\n'));
require('node:http').createServer((req, res) => res.end(JSON.stringify(process.env))).listen(process.env.BLOCKLET_PORT);
`;

export interface CallOptions {
  query?: object;
  headers?: Record<string, string>;
  /** Default: true. */
  livemode?: boolean;
}

/** An app with billing at /billing, a component at /witness, and these further entries. */
export function billingApp(files: Files = {}, entries: object[] = []) {
  const components = [BILLING_ENTRY, { mountPoint: '/witness', source: { path: 'witness' } }, ...entries];
  return tempFolder({
    'blocklet.yml': stringify({ name: 'app', components }),
    'witness/blocklet.yml': manifestOf('witness'),
    'witness/index.js': WITNESS,
    ...files,
  });
}

let cluster: Cluster | undefined;

/** Makes `startBilling` start a host of a cluster, for all the tests of a file. */
export function useCluster() {
  beforeAll(async () => {
    if (hasCluster) cluster = await startCluster();
  });
  beforeEach((context) => need(context, hasCluster, CLUSTER_NEEDS));
  afterAll(() => cluster?.close());
  return () => cluster as Cluster;
}

/** @param app Made by `billingApp`. Pass the same one again to restart it. */
export async function startBilling(app = billingApp(), options: Parameters<typeof startHost>[1] = {}) {
  const host = await (cluster ? (await cluster.createApp(app)).startHost(options) : startHost(app, options));
  return { ...(await billingAt(host)), app };
}

/** @param host Of an app that `billingApp` made. */
export async function billingAt<Host extends { url: string }>(host: Host) {
  const env: Record<string, string> = await (await fetch(`${host.url}/witness/`)).json();
  const key = new SecretKey(env.BLOCKLET_APP_ASK as string);

  /** @param route Such as `POST /api/meters`. It goes through the gateway. */
  async function call(route: string, body?: unknown, { query, headers, livemode = true }: CallOptions = {}) {
    const [method = '', path] = route.split(' ');
    const url = `${path}?${formatQuery({ ...query, livemode })}`;
    const text = JSON.stringify(body);
    const signature = signRequest({ method, url, body: text && JSON.parse(text) }, key);
    const response = await fetch(`${host.url}/billing${url}`, {
      method,
      body: text,
      headers: { 'content-type': 'application/json', ...signature, ...headers },
    });
    return { status: response.status, body: await response.json() };
  }

  /** The body of a call that must succeed. */
  async function ok(route: string, body?: unknown, options?: CallOptions) {
    const reply = await call(route, body, options);
    expect(reply, route).toMatchObject({ status: 200 });
    return reply.body;
  }

  return {
    ...host,
    env,
    key,
    call,
    ok,
    get: (path: string, query?: object, livemode?: boolean) => ok(`GET ${path}`, undefined, { query, livemode }),
    /** What has reached the bus so far. */
    busEvents: () =>
      readFileSync(join(env.BLOCKLET_DATA_DIR as string, 'events'), 'utf8')
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}

export function newDid() {
  return didFromName(crypto.randomUUID());
}
