import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { CallError } from '../sdk/calls/call-error.ts';
import { logger } from '../sdk/logger.ts';
import { type SdkRequest, sendError } from '../sdk/middlewares/http.ts';
import { user } from '../sdk/middlewares/user.ts';
import { credits } from './resources.ts';
import type { AmountInput, BillingErrorBody, Consumption, Metadata } from './types/index.ts';

type FromRequest<Request, Value> = (req: Request) => Value | Promise<Value>;

export interface RequireCreditOptions<Request = SdkRequest> {
  /** The meter's event name. */
  event_name: string;
  /** The price of a request, in human units. Default: 1. */
  value?: AmountInput | FromRequest<Request, AmountInput>;
  /** Who pays: a DID or a customer's id. Default: the signed-in user. */
  customer?: FromRequest<Request, string | undefined>;
  /** Stored with the event. */
  metadata?: FromRequest<Request, Metadata>;
  /** How long a request waits for a billing that is not running, in milliseconds. Default: 2,000. */
  wait?: number;
}

/** A request that has been paid for. */
export interface PaidRequest extends SdkRequest {
  consumption?: Consumption;
}

type Refusal = [status: number, body: BillingErrorBody];

const OPTIONS = ['event_name', 'value', 'customer', 'metadata', 'wait'];

const UNPRICED: Refusal = [400, { code: 'invalid_price', error: 'This request has no price that can be billed.' }];
const SIGNED_OUT: Refusal = [401, { code: 'not_signed_in', error: 'Sign in to use this.' }];
const SHORT: Refusal = [402, { code: 'insufficient_credit', error: 'You do not have enough credit for this.' }];
const AWAY: Refusal = [503, { code: 'billing_unavailable', error: 'Billing is unavailable. Try again in a moment.' }];
const BROKEN: Refusal = [500, { code: 'billing_failed', error: 'This request could not be billed.' }];

/**
 * Charges for each request before its handler runs. It answers 401 if there is nobody to charge, 402 if their credit is
 * short, and 503 while billing is away. The handler finds the paid event in `req.consumption`.
 * @example
 * app.post('/api/translate', csrf(), requireCredit({ event_name: 'translation', value: '0.5' }), translate);
 */
export function requireCredit<Request extends PaidRequest = PaidRequest>(
  options: RequireCreditOptions<Request>,
): (req: Request, res: ServerResponse, next: () => void) => void {
  checkOptions(options);
  const { event_name, value = 1, customer = (req) => req.user?.did, metadata, wait = 2000 } = options;
  const identify = user();

  async function charge(req: Request): Promise<Refusal | undefined> {
    const customer_id = await customer(req);
    if (!customer_id) return SIGNED_OUT;
    const payload = { customer_id, value: typeof value === 'function' ? await value(req) : value };
    // Nothing in the request has a say in the identifier, so no request can pass for one that is already paid.
    const event = { event_name, identifier: randomUUID(), payload, metadata: await metadata?.(req) };
    try {
      req.consumption = await credits.consume(event, undefined, { wait });
      return undefined;
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      if (error.status === 402) return SHORT;
      // A price that is worked out from the request can be the request's fault.
      const { field } = Object(error.response?.data);
      if (field === 'payload.value' && typeof value === 'function') return report(error.message, UNPRICED);
      const { code, status = 500 } = error;
      const isAway = code !== 'ERR_COMPONENT_NOT_FOUND' && (status >= 500 || status === 429);
      return report(error.message, isAway ? AWAY : BROKEN);
    }
  }

  function report(cause: unknown, refusal: Refusal): Refusal {
    logger.error(`requireCredit could not charge for "${event_name}".`, cause);
    return refusal;
  }

  // `next(error)` would let the request through on a plain server.
  return (req, res, next) =>
    identify(req, res, async () => {
      const refusal = await charge(req).catch((error: unknown) => report(error, BROKEN));
      if (!refusal) return next();
      if (res.headersSent) return;
      if (refusal === AWAY) res.setHeader('retry-after', '5');
      sendError(res, refusal[0], { ...refusal[1] });
    });
}

/** A misspelled `value` would otherwise charge the default price. */
function checkOptions(options: { event_name: string }): void {
  if (typeof options?.event_name !== 'string' || !options.event_name) {
    throw new TypeError(
      "requireCredit() needs a meter's event name, as in requireCredit({ event_name: 'api_calls' }).",
    );
  }
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) throw new TypeError(`requireCredit() has no option "${unknown}". It takes { ${OPTIONS.join(', ')} }.`);
}
