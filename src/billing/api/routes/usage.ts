// Reporting usage: one event, a batch, or an event that is paid for at once.
import { z } from 'zod';
import type {
  Consumption,
  MeterEvent,
  MeterEventBatch,
  MeterEventBatchResult,
  MeterEventCreated,
} from '../../../payment/types/index.ts';
import type { Recorded, UsageInput } from '../../ledger/types.ts';
import { LIMITS } from '../../limits.ts';
import { presentEvent } from '../../present/event.ts';
import { invalid, Refusal } from '../../refusal.ts';
import { jsonObject, jsonObjectOrList, key, requestKeyOf, secondsOrNone } from '../fields.ts';
import { readInput } from '../input.ts';
import { checkSameMode } from '../mode.ts';
import type { BillingRequest } from '../route.ts';

const USAGE = z.object({
  event_name: key,
  identifier: key,
  payload: z.object({
    customer_id: key,
    value: z.unknown().optional(),
    subscription_id: key.or(z.literal('')).nullish(),
  }),
  timestamp: secondsOrNone,
  metadata: jsonObject,
  source_data: jsonObjectOrList,
});

const PROCESSING = { queued: true, message: 'Credit consumption will be processed asynchronously' };

export async function create(request: BillingRequest): Promise<MeterEventCreated> {
  const [result] = await request.billing.engine.record([usageOf(request, request.body, requestKeyOf(request.req))]);
  if (result instanceof Refusal) throw result;
  return Object.assign(present(result as Recorded), { processing: PROCESSING });
}

export async function createBatch(request: BillingRequest): Promise<MeterEventBatch> {
  const requestKey = requestKeyOf(request.req);
  const inputs = eventsOf(request.body).map((event) => orRefusal(() => usageOf(request, event, requestKey)));
  const usable = inputs.filter((input): input is UsageInput => !(input instanceof Refusal));
  const recorded = (usable.length > 0 ? await request.billing.engine.record(usable) : []).values();
  const results = inputs.map((input) =>
    resultOf(input instanceof Refusal ? input : (recorded.next().value as Recorded | Refusal)),
  );
  const accepted = results.filter(({ ok }) => ok).length;
  return { accepted, refused: results.length - accepted, results };
}

export async function consume(request: BillingRequest): Promise<Consumption> {
  const consumed = await request.billing.engine.consume(usageOf(request, request.body, requestKeyOf(request.req)));
  return Object.assign(present(consumed), { remaining_balance: String(consumed.available) });
}

function usageOf({ livemode, caller }: BillingRequest, sent: unknown, requestKey: string | null): UsageInput {
  checkSameMode(sent, livemode);
  const { event_name, identifier, payload, timestamp, metadata, source_data } = readInput(USAGE, sent);
  return {
    livemode,
    event_name,
    identifier,
    customer_id: payload.customer_id,
    value: payload.value,
    subscription_id: payload.subscription_id || null,
    timestamp,
    metadata,
    source_data,
    request_key: requestKey,
    created_via: caller.via,
    created_by: caller.did,
  };
}

function eventsOf({ events }: Record<string, unknown>): unknown[] {
  if (!Array.isArray(events)) throw invalid('events', 'must be a list of meter events.');
  const { value, variable } = LIMITS.batch;
  if (events.length <= value) return events;
  throw invalid(
    'events',
    `has ${events.length} events, and the limit is ${value}. Split the batch, or raise ${variable}.`,
  );
}

function orRefusal<Value>(read: () => Value): Value | Refusal {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function resultOf(outcome: Recorded | Refusal): MeterEventBatchResult {
  if (!(outcome instanceof Refusal)) return { ok: true, event: present(outcome) };
  const { status, message: error, code, field } = outcome;
  return { ok: false, status, error, code, ...(field && { field }) };
}

function present({ event, meter, currency }: Recorded): MeterEvent {
  return presentEvent(event, meter, currency);
}
