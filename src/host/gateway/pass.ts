// Hands a request to the component that the router has chosen, if the visitor may reach it.
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import { type StaticSite, serveSite } from '../../files/static-site.ts';
import type { AppState } from '../app-state.ts';
import { isAllowed } from './access-rule.ts';
import { clientAddress, isHttps, publicOrigin } from './client-address.ts';
import type { ClientRequest } from './client-request.ts';
import { deny } from './deny.ts';
import { Exchange } from './exchange.ts';
import type { Mount } from './mounts.ts';
import { refuse } from './refusal-page.ts';
import { NOT_FOUND, READ_ONLY } from './refusals.ts';
import { asPrivate } from './reply-headers.ts';
import { requestHeaders } from './request-headers.ts';
import type { RequestTarget } from './request-target.ts';
import type { Traffic } from './traffic.ts';
import type { Upstreams } from './upstream.ts';
import type { Visit } from './visit.ts';

export interface Passage {
  target: RequestTarget;
  visit: Visit;
  mount: Mount;
  /** What is removed from the front of the path. */
  base: string;
  path: string;
}

export interface PassContext {
  upstreams: Upstreams;
  trustProxy: boolean;
  appUrl: string;
  state: AppState;
  traffic: Traffic;
}

export function pass(
  req: ClientRequest,
  res: ServerResponse,
  passage: Passage,
  { upstreams, trustProxy, appUrl, state, traffic }: PassContext,
): Promise<void> | void {
  const { target, visit, mount, base, path } = passage;
  const { backend, rules } = mount;
  traffic.of(mount.state.component.name).track(req, res);
  const isOpen = isAllowed(rules, path);
  if (!isOpen && !isAllowed(rules, path, visit.login)) return deny(req, res, target, visit.login !== undefined, state);
  if (backend.kind === 'down') return refuse(res, backend.refusal);

  const { newCookies, query } = visit;
  const isSecure = newCookies && isHttps(publicOrigin(req, clientAddress(req, target.host, trustProxy), appUrl));
  if (backend.kind === 'static') {
    if (!isOpen || newCookies) res.setHeader('cache-control', 'private, no-cache');
    if (newCookies) res.setHeader('set-cookie', newCookies(isSecure === true));
    return passToSite(req, res, backend.site, passage, state);
  }

  new Exchange(req, res, {
    upstream: upstreams.at(backend.port),
    title: mount.state.component.title,
    base,
    path,
    query,
    headers: requestHeaders(req, target.host, mount.headers, visit, trustProxy),
    amendReply: isOpen && !newCookies ? undefined : (list) => asPrivate(list, newCookies?.(isSecure === true) ?? []),
  }).start();
}

async function passToSite(
  req: ClientRequest,
  res: ServerResponse,
  site: StaticSite,
  passage: Passage,
  state: AppState,
): Promise<void> {
  const { target, visit, mount, base, path } = passage;
  if (!req.isRead) return refuse(res, READ_ONLY);
  // A site answers unknown paths with its index.html, which an open folder must not give away.
  const maySeeIndex = ['/', '/index.html'].some((index) => isAllowed(mount.rules, index, visit.login));
  const visible = maySeeIndex ? site : { ...site, hidden: [...site.hidden, join(site.root, 'index.html')] };
  if (await serveSite(req, res, visible, { base, path, query: target.query })) return;
  if (maySeeIndex) refuse(res, NOT_FOUND);
  else await deny(req, res, target, visit.login !== undefined, state);
}
