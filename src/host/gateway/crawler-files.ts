// The app's /sitemap.xml and /robots.txt, unless the component at `/` has its own.
import type { ServerResponse } from 'node:http';
import { escapeXml, MAX_ENTRIES, PART_PARAMETER, sitemapIndex, XML_TYPE } from '../../protocol/sitemap-xml.ts';
import { isAllowed } from './access-rule.ts';
import { type Probe, probe } from './crawler-probe.ts';
import type { Mount } from './mounts.ts';
import { refuse } from './refusal-page.ts';
import { NOT_FOUND } from './refusals.ts';
import type { RequestTarget } from './request-target.ts';

const SITEMAP = '/sitemap.xml';
const ROBOTS = '/robots.txt';
/** The index has taken the address of the root component's sitemap, and this parameter leads past it. */
const ROOT_PARAMETER = 'component';
const PROBE_LIFETIME_MS = 60_000;

export function isCrawlerFile({ path, query }: RequestTarget): boolean {
  if (path !== SITEMAP) return path === ROBOTS;
  const parameters = new URLSearchParams(query);
  return !parameters.has(ROOT_PARAMETER) && !parameters.has(PART_PARAMETER);
}

export class CrawlerFiles {
  readonly #appUrl: string;
  readonly #root: Mount | undefined;
  readonly #listed: Mount[];
  readonly #probes = new Map<string, { result: Promise<Probe>; expiresAt: number }>();

  constructor(mounts: Mount[], appUrl: string) {
    this.#appUrl = appUrl.replace(/\/$/, '');
    this.#root = mounts.find(({ base }) => base === '');
    this.#listed = mounts.filter(
      ({ state, rules }) =>
        state.shouldRun && state.component.manifest.capabilities.sitemap && isAllowed(rules, SITEMAP),
    );
  }

  /** Resolves to the root component, with nothing sent, if the answer is that component's. */
  async serve(res: ServerResponse, path: string): Promise<Mount | undefined> {
    const root = this.#root;
    if (root && (await this.#isAnsweredBy(root, path))) return root;
    if (path === ROBOTS) send(res, 'text/plain; charset=utf-8', await this.#robots());
    else if (this.#listed.length > 0) send(res, XML_TYPE, await this.#index());
    else refuse(res, NOT_FOUND);
    return undefined;
  }

  async #isAnsweredBy(root: Mount, path: string): Promise<boolean> {
    if (path === SITEMAP && this.#listed.includes(root)) return this.#listed.length === 1;
    // While it is unknown, the component's error is the answer: "allow all" might overrule its rules.
    return (await this.#probe(root, path)).file !== 'absent';
  }

  async #robots(): Promise<string> {
    const root = this.#root;
    const hasSitemap = this.#listed.length > 0 || (root && (await this.#probe(root, SITEMAP)).file === 'present');
    return `User-agent: *\nAllow: /\n${hasSitemap ? `\nSitemap: ${this.#appUrl}${SITEMAP}\n` : ''}`;
  }

  /** An index may not list another index, so a component's parts stand in for it. */
  async #index(): Promise<string> {
    const urls = this.#listed.map(async (mount) => {
      const { file, parts } = await this.#probe(mount, SITEMAP);
      if (file === 'absent') return [];
      const query = mount === this.#root ? `?${ROOT_PARAMETER}=root` : '';
      return parts ?? [escapeXml(this.#appUrl + mount.base + SITEMAP + query)];
    });
    return sitemapIndex((await Promise.all(urls)).flat().slice(0, MAX_ENTRIES));
  }

  #probe(mount: Mount, path: string): Promise<Probe> {
    const key = mount.base + path;
    const known = this.#probes.get(key);
    if (known && known.expiresAt > Date.now()) return known.result;
    const result = probe(mount, path, this.#appUrl).then((found) => {
      if (found.file === 'unknown') this.#probes.delete(key);
      return found;
    });
    this.#probes.set(key, { result, expiresAt: Date.now() + PROBE_LIFETIME_MS });
    return result;
  }
}

function send(res: ServerResponse, type: string, body: string): void {
  res.writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body), 'cache-control': 'no-cache' });
  res.end(body);
}
