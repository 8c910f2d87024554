import { HttpError } from '../../http/http-error.ts';
import type { Route } from '../http/route.ts';
import { findSet, IconSets } from './icon-sets.ts';

const ICON_PATH = /^([a-z0-9-]{1,64})\/([a-z0-9-]{1,128})\.svg$/;

const HEADERS = {
  'content-type': 'image/svg+xml; charset=utf-8',
  'cache-control': 'public, max-age=86400',
  // An SVG that is opened on its own could otherwise run script on the app's origin.
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
  'x-content-type-options': 'nosniff',
};

/** `mdi:home` is at `/icons/mdi/home.svg`. */
export function iconRoute(): Route {
  const sets = new IconSets();
  return {
    method: 'GET',
    path: '/icons/*',
    access: 'public',
    async handle({ res, params, state: { app } }): Promise<void> {
      const [, prefix, name] = ICON_PATH.exec(params['*'] ?? '') ?? [];
      if (!prefix || !name) throw notFound('The path of an icon is /icons/<set>/<name>.svg, in lower case.');
      const file = findSet(prefix, [app.dir, ...app.components.map(({ dir }) => dir)]);
      if (!file) throw notFound(`The icon set "${prefix}" is not installed. Add @iconify-json/${prefix} to the app.`);
      const svg = await sets.draw(file, name);
      if (!svg) throw notFound(`The icon set "${prefix}" has no icon "${name}".`);
      res.writeHead(200, { ...HEADERS, 'content-length': Buffer.byteLength(svg) }).end(svg);
    },
  };
}

function notFound(message: string): HttpError {
  return new HttpError(404, message, 'not_found');
}
