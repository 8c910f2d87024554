// The published SDK against the service port alone, so that a test decides what happens and when.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listen } from '../../src/http/listen.ts';
import { didFromName } from '../../src/identity/did.ts';
import { registryFile } from '../../src/protocol/registry.ts';
import { replaceFile } from '../../src/store/replace-file.ts';
import { openServiceApp } from '../../test/support/service-app.ts';
import { driverOf } from './drive.ts';
import { guardIn, requireOption } from './guard.ts';

const DID = didFromName('published');

export function serve(context, handler) {
  const server = createServer(handler);
  context.onTestFinished(() => server.close());
  return listen(server, 0, '127.0.0.1');
}

/** An app of `published` and the named components. `launch` starts the process of `published`. */
export async function openApp(context, names = []) {
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-'));
  context.onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const app = await openServiceApp(context, ['published', ...names], ({ env, entries }) =>
    replaceFile(registryFile(dir), JSON.stringify({ env, components: entries })),
  );
  const gatewayPort = await serve(context, (request, response) => response.end(JSON.stringify({ asked: request.url })));
  const guard = guardIn(dir);

  async function launch(env = {}) {
    const child = fork(new URL('../components/published/index.cjs', import.meta.url), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      env: {
        ...(await variablesOf(app)),
        ...guard.env,
        NODE_OPTIONS: `${guard.env.NODE_OPTIONS} ${requireOption(new URL('local-preload.cjs', import.meta.url))}`,
        BLOCKLET_APP_DATA_DIR: dir,
        BLOCKYARD_GATEWAY_URL: `http://127.0.0.1:${gatewayPort}`,
        ...env,
      },
    });
    context.onTestFinished(() => child.kill('SIGKILL'));
    const [{ port }] = await once(child, 'message');
    return driverOf(`http://127.0.0.1:${port}`);
  }
  return { ...app, launch, refused: guard.refused };
}

async function variablesOf({ keys, service }) {
  return {
    ...(await service.variables()),
    ABT_NODE_DID: keys.host.did,
    ABT_NODE_PK: keys.host.key.publicKey.hex,
    ABT_NODE_PORT: service.port,
    ABT_NODE_SERVICE_PORT: service.port,
    BLOCKLET_DID: keys.app.did,
    BLOCKLET_APP_ID: keys.app.did,
    BLOCKLET_APP_PID: keys.app.did,
    BLOCKLET_APP_NAME: 'Demo',
    BLOCKLET_APP_DESCRIPTION: 'A demo',
    BLOCKLET_APP_PK: keys.app.key.publicKey.hex,
    BLOCKLET_APP_PPK: keys.app.key.publicKey.hex,
    BLOCKLET_APP_ASK: keys.access.key.hex,
    BLOCKLET_APP_EK: 'encryption key',
    BLOCKLET_COMPONENT_DID: DID,
    BLOCKLET_COMPONENT_API_KEY: keys.apiKeyOf(DID),
    BLOCKLET_REAL_DID: `${keys.app.did}/${DID}`,
    BLOCKLET_PORT: 0,
    BLOCKLET_START_AT: new Date().toISOString(),
  };
}
