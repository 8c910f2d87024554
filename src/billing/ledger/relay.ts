import type { BusEvent } from '../../protocol/event.ts';
import type { Relay } from '../../store/outbox.ts';
import type { EngineOptions } from './types.ts';

/** The last two come from the host's limits on JSON. */
const OVER_A_LIMIT = ['event_too_large', 'body_too_large', 'json_too_deep'];
/** What the bus will never accept, however often it is sent. */
const FINAL_CODES = [...OVER_A_LIMIT, 'invalid_event', 'undeclared_event'];

type Publish = NonNullable<EngineOptions['publish']>;

/** Hands credit events to the bus. One that the bus refuses for good does not keep the later ones back. */
export function relayTo(publish: Publish, onError: EngineOptions['onError']): Relay {
  async function sendAlone(event: BusEvent, mayShorten = true): Promise<void> {
    try {
      await publish([event]);
    } catch (error) {
      if (!FINAL_CODES.includes(codeOf(error))) throw error;
      if (mayShorten && OVER_A_LIMIT.includes(codeOf(error))) return sendAlone(shortened(event), false);
      onError(error, `publishing ${event.type} for ${event.object_id}, which is dropped`);
    }
  }

  return {
    onError: (error) => onError(error, 'publishing credit events'),
    async send(events) {
      try {
        await publish(events);
      } catch (error) {
        if (![...FINAL_CODES, 'queue_full'].includes(codeOf(error))) throw error;
        for (const event of events) await sendAlone(event);
      }
    },
  };
}

/** Keeps the ids and amounts, and leaves out what callers can make long. */
function shortened(event: BusEvent): BusEvent {
  const isShort = (value: unknown) => (JSON.stringify(value) ?? '').length <= 300;
  const object = Object.fromEntries(Object.entries(event.data.object as object).filter(([, value]) => isShort(value)));
  return { ...event, data: { ...event.data, object, truncated: true } };
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}
