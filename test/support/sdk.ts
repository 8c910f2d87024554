import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { SecretKey } from '../../src/identity/ed25519.ts';
import { writeFiles } from './folders.ts';

export const ACCESS_KEY = SecretKey.generate();

/** Sets variables until the current test ends. */
export function setVariables(variables: Record<string, string | undefined>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Makes this process the component `zCaller` of an app that has these components and no host. */
export function joinApp(components: object[]) {
  setVariables({
    BLOCKLET_APP_ASK: ACCESS_KEY.hex,
    BLOCKLET_COMPONENT_DID: 'zCaller',
    BLOCKLET_MOUNT_POINTS: JSON.stringify(components),
  });
}

/** Serves the component `api` on a free port, until the current test ends. */
export async function serveApi(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => new Promise<void>((resolve) => server.close(() => resolve()).closeAllConnections());
  onTestFinished(stop);
  const { port } = server.address() as AddressInfo;
  const entry = { did: 'zApi', name: 'api', title: 'The API', mountPoint: '/api', port };
  joinApp([entry]);
  return { entry, stop, url: `http://127.0.0.1:${port}` };
}

/** Replaces a file in one step, as the host does. */
export function replaceFile(file: string, content: string) {
  writeFiles(dirname(file), { [`${basename(file)}.new`]: content });
  renameSync(`${file}.new`, file);
}
