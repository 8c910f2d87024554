import { HttpError } from '../../http/http-error.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { graphql } from './graphql.ts';
import type { Route } from './route.ts';
import { sendEvent } from './send-event.ts';
import { derive, sign, signEth, signJwt } from './signing.ts';

const API = `${SERVICE_PATH}/api`;

export const ROUTES: Record<string, Route> = {
  'POST /api/gql': graphql,
  [`POST ${API}/sign`]: sign,
  [`POST ${API}/sign/jwt`]: signJwt,
  [`POST ${API}/sign/eth`]: signEth,
  [`POST ${API}/sign/derive`]: derive,
  [`POST ${API}/send-to-event-bus`]: sendEvent,
  [`POST ${API}/send-to-user`]: lacking('notifications'),
  [`POST ${API}/send-to-mail`]: lacking('notifications'),
  [`POST ${API}/send-to-app-channel`]: lacking('notifications'),
  [`POST ${SERVICE_PATH}/relay/api/send-to-relay-channel`]: lacking('notifications'),
};

export function routeFor(method: string, url: string): Route {
  const key = `${method} ${url.split('?', 1)[0]}`;
  return ROUTES[key] ?? lacking(key);
}

function lacking(feature: string): Route {
  return async () => {
    const message = `Blockyard lacks ${feature}. Its docs/compatibility.md lists what the published SDK can use.`;
    throw new HttpError(404, message, 'unsupported');
  };
}
