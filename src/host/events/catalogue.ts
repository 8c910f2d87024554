// Discovery: every event that the app and its components can publish.
import type { Component } from '../../manifest/app.ts';
import { SYSTEM_EVENTS } from '../../protocol/event.ts';
import type { AppState } from '../app-state.ts';
import { logoUrl } from '../gateway/service-routes.ts';
import type { Route } from '../http/route.ts';

export interface Catalogue {
  openevent: '1.0.0';
  info: { title: string; description: string };
  /** The app, and each component that declares an event. `logo` is empty where there is none. */
  sources: { did: string; title: string; description: string; version: string; logo: string }[];
  events: { type: string; description: string; source: string }[];
}

export const CATALOGUE_ROUTE: Route = {
  method: 'GET',
  path: '/openevent.json',
  access: 'public',
  handle: ({ state, origin }) => catalogueOf(state, origin),
};

export function catalogueOf({ app, env, components }: AppState, origin = env.appUrl): Catalogue {
  const info = { title: env.appName, description: env.appDescription };
  const publishers = components.map(({ component }) => component).filter(({ manifest }) => manifest.events.length > 0);
  const appLogo = logoUrl(app);
  const logo = appLogo.startsWith('/') ? origin + appLogo : appLogo;
  return {
    openevent: '1.0.0',
    info,
    sources: [
      { did: env.appId, ...info, version: app.manifest.version, logo },
      ...publishers.map(({ did, title, manifest: { description, version, logo: own = '' } }) => ({
        did,
        title,
        description,
        version,
        // The gateway serves no logo file but the app's.
        logo: /^https?:\/\//i.test(own) ? own : logo,
      })),
    ],
    events: [
      ...Object.entries(SYSTEM_EVENTS).map(([type, description]) => ({ type, description, source: env.appId })),
      ...publishers.flatMap(eventsOf),
    ],
  };
}

function eventsOf({ did, manifest: { events } }: Component): Catalogue['events'] {
  return events
    .filter(({ type }, index) => events.findIndex((other) => other.type === type) === index)
    .map(({ type, description }) => ({ type, description, source: did }));
}
