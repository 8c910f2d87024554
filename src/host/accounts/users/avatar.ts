// The picture of a user who has chosen none. It is drawn from the DID alone, so it does not tell who has an account.
import { hash } from 'node:crypto';
import { SERVICE_PATH } from '../../../protocol/service.ts';
import type { Route } from '../../http/route.ts';

const PATH = '/user/avatar';

export function drawnAvatarPath(did: string): string {
  return `${SERVICE_PATH}${PATH}/${did}`;
}

export const avatarRoute: Route = {
  method: 'GET',
  path: `${PATH}/:did`,
  access: 'public',
  handle({ res, params }): void {
    const svg = draw(hash('sha256', params.did ?? '', 'buffer'));
    const headers = { 'content-type': 'image/svg+xml', 'cache-control': 'public, max-age=604800' };
    res.writeHead(200, { ...headers, 'content-length': svg.length, 'x-content-type-options': 'nosniff' }).end(svg);
  },
};

/** Five by five cells, mirrored, with a margin that lets them be cut to a circle. */
function draw(seed: Buffer): string {
  const hue = seed.readUInt16BE(30) % 360;
  const cells = Array.from({ length: 25 }, (_, cell) => {
    const [column, row] = [cell % 5, Math.floor(cell / 5)];
    return seed.readUInt8(row * 3 + Math.min(column, 4 - column)) < 140 ? `M${column + 2} ${row + 2}h1v1h-1z` : '';
  });
  const shapes = `<rect width="9" height="9" fill="hsl(${hue},55%,90%)"/><path d="${cells.join('')}" fill="hsl(${hue},50%,40%)"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90" viewBox="0 0 9 9">${shapes}</svg>`;
}
