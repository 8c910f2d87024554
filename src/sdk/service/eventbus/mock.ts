import { type BusEvent, createEvent, type EventInput } from '../../../protocol/event.ts';
import { runHandlers } from './handlers.ts';
import { eventLimits } from './host.ts';

export interface MockEventBus {
  /** What has been published since the mock began, as subscribers would get it. */
  published: BusEvent[];
  /** Runs the handlers on an event of another component, and rejects if one of them fails. */
  deliver(type: string, event?: EventInput & { source?: string }): Promise<void>;
  restore(): void;
}

let active: MockEventBus | undefined;

/** Stands in for the host in a unit test, until `restore` or the next mock. It does not check that a type is declared. */
export function mockEventBus(): MockEventBus {
  const mock: MockEventBus = {
    published: [],
    async deliver(type, { source = 'zAnotherComponent', ...input } = {}) {
      const event = JSON.parse(JSON.stringify(createEvent(type, source, input)));
      await runHandlers(event, eventLimits().handlerTimeoutMs);
    },
    restore() {
      if (active === mock) active = undefined;
    },
  };
  active = mock;
  return mock;
}

export function activeMock(): MockEventBus | undefined {
  return active;
}
