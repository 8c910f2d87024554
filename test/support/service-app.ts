import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openServicePort } from '../../src/compat/service/service-port.ts';
import { EventBus } from '../../src/host/events/event-bus.ts';
import { sqliteLogAt } from '../../src/host/events/sqlite/sqlite-log.ts';
import { didFromName, didFromPublicKey, Role } from '../../src/identity/did.ts';
import { SecretKey } from '../../src/identity/ed25519.ts';
import { readEventLimits } from '../../src/protocol/event-limits.ts';
import { ComponentStatus } from '../../src/protocol/registry.ts';
import { SERVER_VERSION } from '../../src/protocol/service.ts';

function newIdentity() {
  const key = SecretKey.generate();
  return { key, did: didFromPublicKey(key.publicKey.bytes, Role.application) };
}

/** A service port without a host: the test plays the supervisor. Every component starts out stopped, and declares the event `<name>.done`. */
export async function openServiceApp(context, names: string[], beforeUpdate = (_state) => {}) {
  const keys = { host: newIdentity(), app: newIdentity(), access: newIdentity(), apiKeyOf: (did) => `key of ${did}` };
  const warnings = [];
  const log = (line) => warnings.push(line);
  const logger = { debug() {}, info() {}, warn: log, error: log };
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-'));
  const source = sqliteLogAt(join(dir, 'events.db'));
  const events = new EventBus({ source, components: [], limits: readEventLimits(), graceMs: 0, logger });
  const service = await openServicePort({ keys, events, logger });
  context.onTestFinished(async () => {
    await service.close();
    await events.close();
    rmSync(dir, { recursive: true, force: true });
  });

  const stopped = { status: 'stopped', port: 0, settings: {} };
  const components = new Map(names.map((name) => [name, stopped]));
  let env = {
    appId: keys.app.did,
    appPid: keys.app.did,
    appName: 'Demo',
    appDescription: 'A demo',
    appUrl: 'http://127.0.0.1',
    languages: [{ code: 'en', name: 'English' }],
    serverVersion: SERVER_VERSION,
  };
  let startCount = 0;

  const currentState = () => ({
    app: { manifest: { name: 'demo', version: '1.0.0' } },
    env,
    components: [...components].map(([name, state]) => ({
      ...state,
      component: {
        did: didFromName(name),
        name,
        title: name,
        mountPoint: `/${name}`,
        manifest: { name, events: [{ type: `${name}.done`, description: 'Done' }] },
      },
    })),
    entries: [...components].map(([name, { status, port, startedAt }]) => ({
      did: didFromName(name),
      name,
      mountPoint: `/${name}`,
      status: ComponentStatus[status],
      port,
      startedAt,
    })),
  });
  const publish = () => {
    beforeUpdate(currentState());
    service.update(currentState());
    events.update(currentState());
  };
  const change = (name, changes) => {
    components.set(name, { ...stopped, ...components.get(name), ...changes });
    publish();
  };
  publish();

  return {
    keys,
    service,
    events,
    warnings,
    currentState,
    add: (name) => change(name, {}),
    start: (name, port) => change(name, { status: 'running', port, startedAt: ++startCount }),
    stop: (name) => change(name, { status: 'stopped', port: 0 }),
    configure: (name, settings) => change(name, { settings }),
    remove(name) {
      components.delete(name);
      publish();
    },
    setEnv(changes) {
      env = { ...env, ...changes };
      publish();
    },
  };
}
