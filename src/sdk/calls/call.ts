import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { CallError, cancellation } from './call-error.ts';
import { ConnectionError, exchange } from './exchange.ts';
import { type PreparedCall, prepareCall } from './prepare.ts';
import { planRetries, type RetryPlan } from './retry-plan.ts';
import { portOf } from './target.ts';
import type { CallOptions, CallResponse, RetryOptions } from './types.ts';

const IDEMPOTENT_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE']);
const MAX_REDIALS = 4;

/**
 * Sends a signed request to another component of the app, and retries if it is down or answers 5xx.
 * @example
 * const { data } = await call({ name: 'library', method: 'GET', path: '/api/photos', params: { page: 2 } });
 */
export function call(
  options: CallOptions & { responseType: 'stream' },
  retryOptions?: RetryOptions,
): Promise<CallResponse<IncomingMessage>>;
export function call(
  options: CallOptions & { responseType: 'arraybuffer' },
  retryOptions?: RetryOptions,
): Promise<CallResponse<Buffer>>;
export function call(
  options: CallOptions & { responseType: 'text' },
  retryOptions?: RetryOptions,
): Promise<CallResponse<string>>;
export function call<Data = unknown>(options: CallOptions, retryOptions?: RetryOptions): Promise<CallResponse<Data>>;
export async function call(options: CallOptions, retryOptions: RetryOptions = {}): Promise<CallResponse> {
  const plan = planRetries(retryOptions);
  const prepared = prepareCall(options);
  try {
    return await attemptUntilDone(prepared, plan, retryOptions.onFailedAttempt);
  } catch (error) {
    prepared.body.stream?.discard?.();
    throw error;
  }
}

async function attemptUntilDone(
  prepared: PreparedCall,
  plan: RetryPlan,
  onFailedAttempt: RetryOptions['onFailedAttempt'],
): Promise<CallResponse> {
  const { config, body, signal } = prepared;
  // A broken connection does not tell whether the target acted, and `retries: 1` asks for at most once.
  const mayRepeat = plan.attempts > 1 || IDEMPOTENT_METHODS.has(config.method);
  for (let attemptNumber = 1; ; attemptNumber++) {
    try {
      return await attempt(prepared, mayRepeat);
    } catch (error) {
      if (!(error instanceof CallError) || error.code === 'ERR_CANCELED') throw error;
      let retriesLeft = isTransient(error) ? plan.attempts - attemptNumber : 0;
      if (retriesLeft > 0 && body.stream?.isSpent) {
        error.message += ' It was not retried, because a stream can be sent only once.';
        retriesLeft = 0;
      }
      const failed = Object.assign(error, { attemptNumber, retriesLeft });
      await onFailedAttempt?.(failed);
      if (retriesLeft === 0) throw failed;
    }
    await sleep(plan.delayAfter(attemptNumber), undefined, { signal }).catch(() => {
      throw cancellation(config, signal);
    });
  }
}

/** One attempt, in which a closed pooled connection or a restarted target is dialled again at once. */
async function attempt(prepared: PreparedCall, mayRepeat: boolean): Promise<CallResponse> {
  const { config, body, signal } = prepared;
  let port = portOf(config.name);
  // A stream cannot risk a pooled connection, as there would be no second try.
  let isPooled = !body.stream;
  for (let redials = 0; ; redials++) {
    if (signal?.aborted) throw cancellation(config, signal);
    try {
      return await exchange(prepared, port, isPooled);
    } catch (error) {
      if (!(error instanceof ConnectionError) || redials === MAX_REDIALS) throw error;
      const isStale = error.wasStale && mayRepeat;
      if (!isStale && error.code !== 'ECONNREFUSED') throw error;
      const currentPort = portOf(config.name);
      if (!isStale && currentPort === port) throw error;
      port = currentPort;
      isPooled = false;
    }
  }
}

/** A timeout is not among these: the target may still be at work on the request. */
function isTransient(error: CallError): boolean {
  return error instanceof ConnectionError || error.code === 'ERR_COMPONENT_NOT_RUNNING' || (error.status ?? 0) >= 500;
}
