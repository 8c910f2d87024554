// Vite's dev server behind the gateway, on a port of its own or as middleware.
import type { IncomingMessage, Server } from 'node:http';
import { dirname } from 'node:path';
import type { Plugin, ServerOptions, UserConfig, ViteDevServer } from 'vite';
import { mountBase } from '../../host/gateway/mount-table.ts';
import type { RegistryEntry } from '../../protocol/registry.ts';
import { LOOPBACK } from '../../protocol/service.ts';

// Vite's own list, which any `deny` replaces.
const DENIED_BY_DEFAULT = ['.env', '.env.*', '*.{crt,pem,key,p12,pfx,cer,der}', '.npmrc', '.yarnrc.yml', '**/.git/**'];

export function devPlugin(env = process.env): Plugin {
  const isHosted = Boolean(env.BLOCKYARD_GATEWAY_URL);
  const entries = JSON.parse((isHosted && env.BLOCKLET_MOUNT_POINTS) || '[]') as RegistryEntry[];
  const prefix = mountBase(entries.find(({ did }) => did === env.BLOCKLET_COMPONENT_DID)?.mountPoint ?? '');
  return {
    name: 'blockyard:dev',
    apply: 'serve',
    config({ server = {} }): UserConfig {
      const hidden = hideDataFolder(server, env);
      if (!isHosted) return { server: hidden };
      const allowedHosts = server.allowedHosts === true ? true : [new URL(env.BLOCKLET_APP_URL as string).hostname];
      const address = server.middlewareMode ? {} : { host: LOOPBACK, port: Number(env.PORT), strictPort: true };
      return { base: `${prefix}/`, clearScreen: false, server: { ...hidden, ...address, allowedHosts } };
    },
    configureServer(server) {
      if (prefix) restorePrefix(server, prefix);
    },
  };
}

/** The dev server gives out any file of the project, and the app's keys usually lie within it. */
function hideDataFolder({ fs }: ServerOptions, env: NodeJS.ProcessEnv): ServerOptions {
  const own = env.BLOCKLET_APP_DATA_DIR ? [dirname(env.BLOCKLET_APP_DATA_DIR).replace(/[^\w/.-]/gu, '\\$&')] : [];
  const globs = ['**/.blockyard', ...(env.BLOCKYARD_GATEWAY_URL ? own : [])].map((folder) => `${folder}/**`);
  return { fs: { deny: [...(fs?.deny ? [] : DENIED_BY_DEFAULT), ...globs] }, watch: { ignored: globs } };
}

/** The gateway takes the mount point off each path, and Vite expects to find its base there. */
function restorePrefix({ middlewares, httpServer, config }: ViteDevServer, prefix: string): void {
  middlewares.use((req, _res, next) => {
    req.url = prefix + req.url;
    next();
  });
  const given = [config.server.ws, config.server.hmr].map((options) => (options as { server?: Server })?.server);
  (given.find(Boolean) ?? httpServer)?.prependListener('upgrade', (req: IncomingMessage) => {
    if (req.headers['sec-websocket-protocol']?.startsWith('vite-')) req.url = prefix + req.url;
  });
}
