import { auth } from './auth.ts';
import component from './component.ts';
import { session } from './session.ts';
import { user } from './user.ts';

export type { AuthOptions } from './auth.ts';
export type { Middleware, SdkRequest, SessionUser } from './http.ts';
export type { SessionOptions } from './session.ts';
export { auth, component, session, user };

export default { auth, component, session, user };
