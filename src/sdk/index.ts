import component from './component.ts';
import config from './config.ts';
import { env } from './env.ts';
import middlewares from './middlewares/index.ts';
import Security from './security.ts';
import { getWallet } from './wallet.ts';

export * from './component.ts';
export { component, component as Component, config, env, getWallet, middlewares, Security };

export default { ...component, component, Component: component, config, env, getWallet, middlewares, Security };
