import { throwAsHttpError } from '../../host/events/endpoint.ts';
import { HttpError } from '../../http/http-error.ts';
import { readJson } from '../../http/read-json.ts';
import { verifyKeyJwt } from '../../identity/key-jwt.ts';
import type { Route } from './route.ts';

/** The published SDK sends only a token of the key that all components share, so it is believed about its source. */
export const sendEvent: Route = async (request, { keys, events }) => {
  const { sender, event } = Object((await readJson(request)).data);
  const { token } = Object(sender);
  if (typeof token !== 'string' || !verifyKeyJwt(token, keys.access.key.publicKey)) {
    throw new HttpError(401, "sender.token must be a current token of this app's BLOCKLET_APP_ASK.", 'unauthorized');
  }
  await events.publishFrom(String(Object(event).source), [event]).catch(throwAsHttpError);
  return {};
};
