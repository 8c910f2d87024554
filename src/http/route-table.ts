import { decodePath } from './decode-path.ts';

interface Addressed {
  method: string;
  /** Such as `/health`, `/api/users/:did` or `/assets/*`. */
  path: string;
}

export interface RouteMatch<Route> {
  route: Route;
  params: Record<string, string>;
}

export class RouteTable<Route extends Addressed> {
  readonly routes: readonly Route[];
  readonly #patterns: { route: Route; segments: string[] }[];

  constructor(routes: readonly Route[]) {
    const names = routes.map(({ method, path }) => `${method} ${path.replace(/:\w+/g, ':')}`);
    const repeated = names.find((name, index) => names.indexOf(name) !== index);
    if (repeated) throw new Error(`Two routes are declared for ${repeated}.`);
    this.routes = routes;
    this.#patterns = routes
      .map((route) => ({ route, segments: route.path.split('/') }))
      .sort((a, b) => vaguenessOf(a.segments).localeCompare(vaguenessOf(b.segments)));
  }

  /** The routes of any method for a path, the most literal first. */
  match(path: string): RouteMatch<Route>[] {
    const given = path.split('/').map(decodePath);
    return this.#patterns.flatMap(({ route, segments }) => {
      const params = paramsOf(segments, given);
      return params ? [{ route, params }] : [];
    });
  }
}

function vaguenessOf(segments: string[]): string {
  return segments.map((segment) => (segment === '*' ? 2 : segment.startsWith(':') ? 1 : 0)).join('');
}

function paramsOf(segments: string[], given: string[]): Record<string, string> | undefined {
  const params: Record<string, string> = {};
  for (const [index, segment] of segments.entries()) {
    if (segment === '*') return { ...params, '*': given.slice(index).join('/') };
    const text = given[index];
    if (segment.startsWith(':') && text) params[segment.slice(1)] = text;
    else if (segment !== text) return undefined;
  }
  return given.length === segments.length ? params : undefined;
}
