import component from './component.ts';
import config from './config.ts';
import { env } from './env.ts';
import middlewares from './middlewares/index.ts';

export * from './component.ts';
export { component, component as Component, config, env, middlewares };

export default { ...component, component, Component: component, config, env, middlewares };
