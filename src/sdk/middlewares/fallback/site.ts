// What the gateway's `__blocklet__.js` says of the app, fetched once for each state of the app.
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { logger } from '../../logger.ts';
import type { AppState } from '../../state/app-files.ts';
import { currentComponents } from '../../state/components.ts';
import type { Theme } from './theme.ts';

export interface Site {
  /** The mount point, percent-encoded and without a final slash. */
  base: string;
  isHosted: boolean;
  /** Safe inside a script element. Missing without a host, and while the gateway does not answer. */
  script?: string;
  theme?: Theme;
  logo?: string;
}

const FETCH_TIMEOUT_MS = 2000;
const RETRY_MS = 5000;
const MAX_SITES = 64;
const SCRIPT = /^window\.blocklet = (\{[^<]*\});\s*$/;

export class Sites {
  readonly #byPrefix = new Map<string, Promise<Site>>();
  #state: AppState | undefined;

  /** An engine serves the pages of other components too, so the request says whose page it is. */
  of(req: IncomingMessage, state: AppState): Promise<Site> {
    if (state !== this.#state || this.#byPrefix.size > MAX_SITES) this.#byPrefix.clear();
    this.#state = state;
    const prefix = String(req.headers['x-path-prefix'] ?? '');
    const site = this.#byPrefix.get(prefix) ?? this.#load(prefix);
    this.#byPrefix.set(prefix, site);
    return site;
  }

  async #load(prefix: string): Promise<Site> {
    const base = baseFor(prefix);
    const gateway = process.env.BLOCKYARD_GATEWAY_URL;
    if (!gateway) return { base, isHosted: false };
    try {
      const script = await fetchText(gateway, `${base}/__blocklet__.js`);
      const json = SCRIPT.exec(script)?.[1];
      if (!json) throw new Error('The answer is not that script');
      const { theme, appLogo }: { theme?: Theme; appLogo?: string } = JSON.parse(json);
      return { base, isHosted: true, script, theme, logo: appLogo };
    } catch (error) {
      logger.warn(`Cannot get __blocklet__.js from ${gateway}, so browsers will load it themselves.`, error);
      setTimeout(() => this.#byPrefix.delete(prefix), RETRY_MS).unref();
      return { base, isHosted: true };
    }
  }
}

/** A prefix counts only if a component is mounted there. */
function baseFor(prefix: string): string {
  const mounted = currentComponents().filter(({ mountPoint }) => mountPoint);
  const component =
    mounted.find(({ mountPoint }) => (encodePath(mountPoint) || '/') === prefix) ??
    mounted.find(({ did }) => did === process.env.BLOCKLET_COMPONENT_DID);
  return encodePath(component?.mountPoint ?? '');
}

function encodePath(mountPoint: string): string {
  return encodeURI(mountPoint).replace(/\/$/, '');
}

function fetchText(origin: string, path: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { path, agent: false, signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) };
    get(origin, options, (response) => text(response).then(resolve, reject)).on('error', reject);
  });
}
