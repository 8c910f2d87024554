// `__blocklet__.js`: what a page may know about the app and about the component that it came from.
import { createHash } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { base58 } from '@scure/base';
import { inlineJson } from '../../http/inline-json.ts';
import { canonicalJson } from '../../identity/canonical-json.ts';
import { mergeNavigation } from '../../manifest/navigation.ts';
import { splitPreferences } from '../../protocol/preferences.ts';
import { LOGIN_IDLE_SECONDS, TOKEN_SECONDS } from '../accounts/limits.ts';
import type { AppKeys, AppState } from '../app-state.ts';
import type { Mount } from './mounts.ts';
import { logoUrl } from './service-routes.ts';

interface Document {
  type: string;
  body: Buffer;
  etag: string;
}

const SESSION_SECONDS = { ttl: LOGIN_IDLE_SECONDS, cacheTtl: TOKEN_SECONDS };
// The published SDK writes top-level keys into a script unquoted.
const SAFE_NAME = /^(?!__proto__$)[A-Za-z_]\w*$/;

export function isBlockletJs(path: string): boolean {
  return path.endsWith('/__blocklet__.js') || path.endsWith('/__meta__.js');
}

/** The documents for one state of the app, each made when it is first asked for. */
export class BlockletJs {
  readonly #state: AppState;
  readonly #keys: AppKeys;
  readonly #made = new Map<Mount | undefined, { script: Document; json: Document }>();

  constructor(state: AppState, keys: AppKeys) {
    this.#state = state;
    this.#keys = keys;
  }

  /** @param mount Undefined for the root of an app that has nothing mounted there. */
  send(res: ServerResponse, mount: Mount | undefined, query: string): void {
    const documents = this.#made.get(mount) ?? this.#make(mount);
    const { type, body, etag } = new URLSearchParams(query).get('type') === 'json' ? documents.json : documents.script;
    const headers = { etag, 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' };
    if (res.req.headers['if-none-match']?.includes(etag)) res.writeHead(304, headers).end();
    else res.writeHead(200, { ...headers, 'content-type': type, 'content-length': body.length }).end(body);
  }

  #make(mount: Mount | undefined): { script: Document; json: Document } {
    const fields = fieldsOf(this.#state, mount, this.#keys);
    const $signature = this.#keys.host.key.sign(canonicalJson(fields));
    const documents = {
      script: documentOf('text/javascript', `window.blocklet = ${inlineJson(fields)};\n`),
      json: documentOf('application/json', inlineJson({ ...fields, $signature })),
    };
    this.#made.set(mount, documents);
    return documents;
  }
}

function fieldsOf({ app, env, components }: AppState, mount: Mount | undefined, keys: AppKeys): object {
  const { settings, preferences } = splitPreferences(mount?.state.publicSettings ?? {});
  const { did, version } = mount?.state.component.manifest ?? app.manifest;
  return {
    // First, so that no setting replaces a field.
    ...Object.fromEntries(Object.entries(settings).filter(([name]) => SAFE_NAME.test(name))),
    prefix: `${mount?.base ?? ''}/`,
    groupPrefix: '/',
    pageGroup: '',
    did: env.appId,
    appId: env.appId,
    appPid: env.appPid,
    appPk: `z${base58.encode(keys.app.key.publicKey.bytes)}`,
    appName: env.appName,
    appDescription: env.appDescription,
    appUrl: env.appUrl,
    appLogo: logoUrl(app),
    componentId: `${env.appId}/${did}`,
    isComponent: mount !== undefined,
    version,
    status: mount?.state.status ?? 'running',
    serverDid: keys.host.did,
    serverVersion: env.serverVersion,
    tenantMode: 'single',
    languages: env.languages,
    preferences,
    theme: app.manifest.theme ?? {},
    navigation: mergeNavigation(app),
    copyright: app.manifest.copyright ?? {},
    optionalComponents: app.offered,
    settings: { session: SESSION_SECONDS },
    componentMountPoints: components.map(({ component, status }) => ({
      did: component.did,
      name: component.manifest.name,
      title: component.title,
      version: component.manifest.version,
      mountPoint: component.mountPoint,
      status,
      capabilities: component.manifest.capabilities,
      components: component.requires.map((required) => ({ did: required, required: true })),
    })),
  };
}

function documentOf(type: string, text: string): Document {
  const etag = `"${createHash('sha256').update(text).digest('base64url').slice(0, 22)}"`;
  return { type: `${type}; charset=utf-8`, body: Buffer.from(text), etag };
}
