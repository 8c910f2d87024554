import { randomUUID } from 'node:crypto';
import { BILLING_DID } from '../protocol/billing.ts';
import { call } from '../sdk/calls/call.ts';
import type { FailedAttempt } from '../sdk/calls/types.ts';
import { environments } from './environments.ts';
import { waitForBilling } from './running.ts';

/** The last argument of every method. */
export interface RequestOptions {
  /** How long to wait for a billing that is not running, in milliseconds. Default: 30,000. */
  wait?: number;
}

export interface BillingRequest extends RequestOptions {
  method: 'GET' | 'POST' | 'PUT';
  /** Below `/api`. */
  path: string;
  query?: { livemode?: unknown } & object;
  body?: unknown;
}

const ATTEMPTS = 4;
const FIRST_DELAY_MS = 100;
const ABSENT = new Set(['ERR_COMPONENT_NOT_FOUND', 'ERR_COMPONENT_NOT_RUNNING', 'ECONNREFUSED']);

/** One logical call, which is sent again after a broken connection or a 5xx. */
export async function send<Result>({ method, path, query, body, wait }: BillingRequest): Promise<Result> {
  const livemode = query?.livemode ?? environments.getLivemode();
  // Every attempt has the same key, by which billing tells a retry from a repeat.
  const headers = method === 'POST' ? { 'idempotency-key': randomUUID() } : undefined;
  // Most calls have no other parameter, and so need no encoder.
  const url = query ? `/api${path}` : `/api${path}?livemode=${livemode}`;
  const params = query && { ...query, livemode };

  // Waiting only after a failure costs the usual call nothing.
  const onFailedAttempt = ({ code, retriesLeft }: FailedAttempt): unknown =>
    ABSENT.has(code) && (retriesLeft > 0 || code === 'ERR_COMPONENT_NOT_FOUND') && waitForBilling(wait);

  const reply = await call<Result>(
    { name: BILLING_DID, method, path: url, params, headers, data: body },
    { retries: ATTEMPTS, minTimeout: FIRST_DELAY_MS, onFailedAttempt },
  );
  return reply.data;
}
