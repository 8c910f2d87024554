import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe } from 'vitest';
import { testEventLog } from '../../../../test/support/event-log-contract.ts';
import { hasNats, type Nats, startNats } from '../../../../test/support/nats.ts';
import { need } from '../../../../test/support/needs.ts';
import { natsLogAt } from './nats-log.ts';

beforeEach((context) => need(context, hasNats, 'nats-server'));

describe.for([1, 3] as const)('on %i servers', (nodes) => {
  let nats: Nats;
  beforeAll(async () => {
    if (hasNats) nats = await startNats({ nodes });
  });
  afterAll(() => nats?.close());
  testEventLog(
    () =>
      natsLogAt({
        urls: nats.url.split(','),
        appId: randomUUID(),
        duplicateWindowMs: 60000,
        maxEventBytes: 1000,
        exclusively: (work) => work(),
        onOutage() {},
      }),
    { copiesDeadLetters: true },
  );
});
