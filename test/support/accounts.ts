// Users of a running app, made and signed in through its public API.
import { expect } from 'vitest';
import type { User } from '../../src/host/accounts/api-types.ts';

export const S = '/.well-known/service';
export const PASSWORD = 'correct horse battery';

interface RunningHost {
  url: string;
  output(): string;
  cli(...words: string[]): Promise<{ stdout: string; stderr: string }>;
}

type Details = { email?: string; fullName?: string; password?: string; [field: string]: unknown };

/** Keeps cookies as a browser does, and sends the CSRF header as the app's pages do. */
export class Visitor {
  readonly url: string;
  readonly cookies = new Map<string, string>();
  /** Set by joining or signing in. */
  user = {} as User;

  constructor(url: string) {
    this.url = url;
  }

  /** The same browser, as another host of the app sees it. */
  at({ url }: { url: string }): Visitor {
    return Object.assign(new Visitor(url), { cookies: this.cookies, user: this.user });
  }

  get cookie() {
    return [...this.cookies].map(([name, value]) => `${name}=${value}`).join('; ');
  }

  get token() {
    return this.cookies.get('login_token') ?? '';
  }

  get csrfToken() {
    return this.cookies.get('x-csrf-token') ?? '';
  }

  /** Follows no redirect. */
  async fetch(path: string, init: RequestInit = {}) {
    const own = this.cookies.size > 0 ? { cookie: this.cookie, 'x-csrf-token': this.csrfToken } : undefined;
    const headers = { ...own, ...(init.headers as Record<string, string>) };
    const response = await fetch(this.url + path, { redirect: 'manual', ...init, headers });
    for (const cookie of response.headers.getSetCookie()) {
      const [, name = '', value] = /^([^=]+)=([^;]*)/.exec(cookie) ?? [];
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return response;
  }

  /** @param route Such as `POST /api/account/sign-out`, below /.well-known/service. */
  async api(route: string, body?: object, headers: Record<string, string> = {}) {
    const [method, path] = route.split(' ');
    const init = { method, body: JSON.stringify(body), headers: { 'content-type': 'application/json', ...headers } };
    const response = await this.fetch(S + path, init);
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  /** Calls a route that signs in, and fails the test if it does not. */
  async enter(route: string, body: object) {
    const reply = await this.api(route, body);
    expect(reply.body).toHaveProperty('user');
    this.user = reply.body.user;
    return this;
  }
}

export function tokenIn(link: string) {
  return /#token=([\w-]+)/.exec(link)?.[1] as string;
}

/** Without a link, it is a free sign-up. */
export function join(url: string, link: string | undefined, details: Details = {}) {
  const { email = `${crypto.randomUUID()}@example.com`, fullName = 'Test User', password = PASSWORD } = details;
  const body = { ...details, email, fullName, password, token: link && tokenIn(link) };
  return new Visitor(url).enter('POST /api/account/join', body);
}

export function signIn(url: string, email: string, password = PASSWORD) {
  return new Visitor(url).enter('POST /api/account/sign-in', { email, password });
}

/** The link that a host without an owner has printed. */
export function setupLink(host: Pick<RunningHost, 'output'>) {
  const link = /https?:\S+#token=[\w-]+/.exec(host.output())?.[0];
  if (!link) throw new Error(`The host printed no link:\n${host.output()}`);
  return link;
}

export function createOwner(host: RunningHost, details: Details = {}) {
  return join(host.url, setupLink(host), { email: 'owner@example.com', fullName: 'Test Owner', ...details });
}

export async function invitationLink(host: RunningHost, role = 'member') {
  return JSON.parse((await host.cli('users', 'invite', '--role', role, '--json')).stdout).url as string;
}

/** A new user with this role, signed in. */
export async function invite(host: RunningHost, role = 'member', details: Details = {}) {
  return join(host.url, await invitationLink(host, role), details);
}

/** Manifest fields for an `auth` service with this config. */
export function withAuth(config: Record<string, unknown>) {
  const web = { type: 'web', name: 'publicUrl', path: '/', prefix: '*', protocol: 'http', port: 'BLOCKLET_PORT' };
  return { interfaces: [{ ...web, services: [{ name: 'auth', config }] }] };
}
