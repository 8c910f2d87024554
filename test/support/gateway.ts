// A real gateway in front of mock components, and clients that send exactly what they are given.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type RequestOptions, request } from 'node:http';
import { type AddressInfo, connect, createServer as createTcpServer, type Server, type Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { AppKeys, AppState, ComponentState } from '../../src/host/app-state.ts';
import { type GatewayOptions, openGateway } from '../../src/host/gateway/gateway.ts';
import { didFromName, didFromPublicKey, Role } from '../../src/identity/did.ts';
import { SecretKey } from '../../src/identity/ed25519.ts';
import type { Runtime } from '../../src/manifest/app.ts';
import type { Manifest } from '../../src/manifest/manifest.ts';

function identity() {
  const key = SecretKey.generate();
  return { key, did: didFromPublicKey(key.publicKey.bytes, Role.application) };
}

export const keys: AppKeys = {
  host: identity(),
  app: identity(),
  access: identity(),
  sessionSecret: 'session secret',
  apiKeyOf: (did) => `api key of ${did}`,
  encryptionKeyOf: (did) => `encryption key of ${did}`,
};

function manifestOf(name: string, fields: Partial<Manifest> = {}): Manifest {
  const lists = { interfaces: [], environments: [], events: [], navigation: [] };
  const defaults = {
    version: '1.0.0',
    description: name,
    capabilities: {},
    scripts: {},
    timeout: { start: 60, script: 120 },
  };
  return { did: didFromName(name), name, ...lists, ...defaults, ...fields };
}

type Details = Partial<ComponentState> & {
  runtime?: Runtime;
  dir?: string;
  title?: string;
  manifest?: Partial<Manifest>;
};

/** A running process, unless the details say otherwise. */
export function component(name: string, mountPoint: string, details: Details = {}): ComponentState {
  const { runtime = { kind: 'process', command: 'node', args: [], listens: true }, ...rest } = details;
  const { dir = `/app/${name}`, title = name, manifest: fields, ...state } = rest;
  const manifest = manifestOf(name, fields);
  const place = { dir, manifestFile: `${dir}/blocklet.yml`, mountPoint };
  return {
    component: { did: manifest.did, name, title, manifest, runtime, requires: [], resources: [], ...place },
    ...{ status: 'running', port: 0, shouldRun: true, settings: {}, publicSettings: {}, ...state },
  };
}

export function appState(components: ComponentState[], manifest: Partial<Manifest> = {}, dir = '/app'): AppState {
  const { did } = keys.app;
  const texts = { appName: 'Demo', appDescription: 'A demo', appUrl: 'http://localhost', serverVersion: '1.17.12' };
  return {
    app: {
      dir,
      manifest: manifestOf('demo', manifest),
      components: components.map((state) => state.component),
      offered: [],
      warnings: [],
    },
    env: {
      appId: did,
      appPid: did,
      appIds: [did],
      languages: [{ code: 'en', name: 'English' }],
      initialized: true,
      ...texts,
    },
    components,
    entries: [],
  };
}

/** Closed when the test ends. Without components it has had no update yet. */
export async function startGateway(components?: ComponentState[], options: Partial<GatewayOptions> = {}) {
  const logs: string[] = [];
  const log = (message: string) => void logs.push(message);
  const logger = { debug: log, info: log, warn: log, error: log };
  const gateway = await openGateway({ port: 0, host: '127.0.0.1', trustProxy: false, keys, logger, ...options });
  onTestFinished(() => gateway.close(0));
  if (components) gateway.update(appState(components));

  const open = (path: string, init: RequestOptions = {}) =>
    request({ host: '127.0.0.1', port: gateway.port, path, agent: false, ...init });

  async function send(path: string, { body, ...init }: RequestOptions & { body?: string | Buffer } = {}) {
    const res = await responseTo(open(path, init).end(body));
    const bytes = await buffer(res);
    const text = bytes.toString();
    return { status: res.statusCode, headers: res.headers, bytes, text, json: () => JSON.parse(text) };
  }

  /** A bare connection on which `text` has been sent. */
  function raw(text: string) {
    const socket = connect(gateway.port, '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    const seen = { socket, text: '', error: undefined as Error | undefined };
    socket.on('data', (chunk) => (seen.text += chunk.toString('latin1'))).on('error', (error) => (seen.error = error));
    socket.write(text, 'latin1');
    return Object.assign(seen, {
      closed: new Promise<string>((resolve) => socket.on('close', () => resolve(seen.text))),
    });
  }

  return { ...gateway, logs, open, send, raw };
}

export async function responseTo(req: ReturnType<typeof request>) {
  return (await once(req, 'response'))[0] as IncomingMessage;
}

async function startMock<T extends Server>(server: T) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(stop);
  return { server, sockets, stop, port: (server.address() as AddressInfo).port };
}

export const httpMock = (listener: RequestListener) => startMock(createServer(listener));

export const tcpMock = (listener: (socket: Socket) => void) => startMock(createTcpServer(listener));

/** Answers with what it was sent. */
export function echoMock(name = 'echo') {
  return httpMock(async (req, res) => {
    const body = (await buffer(req).catch(() => '')).toString('base64');
    res.end(JSON.stringify({ name, method: req.method, url: req.url, headers: req.headers, body }));
  });
}

/** A gateway with one component, at `/b`. */
export async function gatewayTo(mock: { port: number } | Promise<{ port: number }>, options?: Partial<GatewayOptions>) {
  return startGateway([component('b', '/b', { port: (await mock).port })], options);
}
