// The published SDK sends one query of its own accord, getBlocklet. Its BlockletService can send many more.
import type { AppState, ComponentState } from '../../host/app-state.ts';
import { HttpError } from '../../http/http-error.ts';
import { readJson } from '../../http/read-json.ts';
import { hasAccessSignature } from './credentials.ts';
import type { Route } from './route.ts';

const FIRST_FIELD = /^[^{]*\{\s*(\w+)/;

export const graphql: Route = async (request, { keys, state }) => {
  if (!hasAccessSignature(keys, request.headers)) {
    throw new HttpError(401, "The x-access headers must be made from this app's BLOCKLET_APP_ASK.", 'unauthorized');
  }
  const { query } = await readJson(request);
  const field = typeof query === 'string' ? FIRST_FIELD.exec(query)?.[1] : undefined;
  if (!field) throw new HttpError(400, 'The body must be JSON with a GraphQL document in "query".', 'invalid_request');
  if (field !== 'getBlocklet') {
    const message = `Blockyard does not support ${field}. Of the Blocklet GraphQL API it has only getBlocklet.`;
    return { errors: [{ message, path: [field], extensions: { code: 'unsupported' } }] };
  }
  if (!state) throw new HttpError(503, 'The host is still starting. Try again.', 'starting');
  return { data: { getBlocklet: { code: 'ok', blocklet: describeApp(state) } } };
};

function describeApp({ app, env, components }: AppState): object {
  const { name, version } = app.manifest;
  return {
    appDid: env.appId,
    appPid: env.appPid,
    meta: { did: env.appPid, name, version, title: env.appName, description: env.appDescription },
    children: components.map(describeComponent),
    settings: { initialized: env.initialized, session: { enableBlacklist: false } },
  };
}

function describeComponent({ component, status }: ComponentState): object {
  const { did, title, mountPoint } = component;
  const { name, version, description, group } = component.manifest;
  return { meta: { did, name, version, title, description, group }, mountPoint, status };
}
