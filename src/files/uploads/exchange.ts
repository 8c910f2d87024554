import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Settings } from './settings.ts';

/** One tus request. Its upload is locked while it is handled. */
export interface Exchange {
  req: IncomingMessage;
  res: ServerResponse;
  settings: Settings;
  /** After `X-HTTP-Method-Override`. */
  method: string;
  id: string;
  /** Whom the request is from. */
  user: string | undefined;
}
