import { randomBytes } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import type { Server } from 'node:http';
import { env } from '../../sdk/env.ts';
import { type Handler, loadCompanion } from './load-companion.ts';
import { mount } from './mount.ts';
import { uploadPatterns } from './upload-urls.ts';

/** Keys by provider, such as `{ unsplash: { key, secret } }`. */
export type ProviderOptions = Record<string, { key?: string; secret?: string; [option: string]: unknown }>;

export interface CompanionOptions {
  /** Companion's working folder. It is made if it is missing. */
  path: string;
  /** Accepted, and not needed. */
  express?: unknown;
  providerOptions?: ProviderOptions;
  /** Where files may be sent: an address allows itself and what is below it. Default: the app's URL. */
  uploadUrls?: (string | RegExp)[];
  /** Whether files may be fetched from loopback and private addresses. Default: false. */
  allowLocalUrls?: boolean;
  /** Any other option goes to Companion as it is. */
  [option: string]: unknown;
}

export interface Companion {
  /** The middleware. It lets anyone in, so mount it behind a login. */
  handle: Handler;
  /** Replaces the providers' keys from the next request on. Providers that sign in through OAuth need a restart. */
  setProviderOptions(options: ProviderOptions): void;
  /** Answers the server's WebSockets, over which Uppy's own plugins start a transfer and follow it. */
  socket(server: Server): void;
  app: Handler;
  emitter: NodeJS.EventEmitter;
}

// Companion copies the plain objects in its options but keeps an instance, which can therefore be changed later.
class LiveProviderOptions {}

/**
 * Imports files from URLs and other services through Uppy's Companion, which the component installs itself.
 *
 * @example
 * router.use('/companion', auth(), initCompanion({ path: workFolder }).handle);
 */
export function initCompanion(options: CompanionOptions): Companion {
  const { path, express: _express, providerOptions = {}, uploadUrls, ...rest } = options ?? {};
  if (typeof path !== 'string' || path === '') throw new TypeError('initCompanion needs `path`, its working folder.');
  const companion = loadCompanion();
  mkdirSync(path, { recursive: true });

  const providers: object = Object.assign(new LiveProviderOptions(), providerOptions);
  const appUrl = URL.canParse(env.appUrl) ? new URL(env.appUrl) : undefined;
  const { app, emitter } = companion.app({
    secret: randomBytes(32).toString('hex'),
    server: { protocol: appUrl?.protocol.slice(0, -1) ?? 'http', host: appUrl?.host ?? 'localhost' },
    filePath: path,
    enableUrlEndpoint: true,
    allowLocalUrls: false,
    corsOrigins: false,
    metrics: false,
    ...rest,
    providerOptions: providers,
    uploadUrls: uploadPatterns(uploadUrls ?? (appUrl ? [appUrl.origin] : [])),
  });

  return {
    handle: mount(app),
    setProviderOptions(next) {
      for (const name of Object.keys(providers)) Reflect.deleteProperty(providers, name);
      Object.assign(providers, next);
    },
    socket: companion.socket,
    app,
    emitter,
  };
}
