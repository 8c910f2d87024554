// An app with every kind of process that has a limit, and the ways in which the tests reach them.
import { createRequire } from 'node:module';
import { expect } from 'vitest';
import { BILLING_DID } from '../../src/protocol/billing.ts';
import { EVENTS_PATH } from '../../src/protocol/event-wire.ts';
import { manifestOf } from '../support/apps.ts';
import { billingApp, newDid, startBilling } from '../support/billing.ts';
import { busComponent, declaring, withShopCommands } from '../support/events.ts';

export const SMALL_UPLOAD = 4_000_000;
/** Midnight in UTC. */
export const START = 1_700_006_400;

const MEDIA = `
const express = require(${JSON.stringify(createRequire(import.meta.url).resolve('express'))});
const { initLocalStorageServer } = require('@blocklet/uploader-server');
const uploads = (name, maxSize) =>
  initLocalStorageServer({ path: process.env.BLOCKLET_DATA_DIR + name, express, maxSize }).handle;
express()
  .use('/default', uploads('/default'))
  .use('/small', uploads('/small', ${SMALL_UPLOAD}))
  .use('/large', uploads('/large', 20e9))
  .listen(process.env.BLOCKLET_PORT);
`;

export function limitsApp() {
  const files = {
    'shop/blocklet.yml': manifestOf('shop', declaring('order.placed')),
    'shop/index.js': busComponent("const payment = require('@blocklet/payment-js');"),
    'media/blocklet.yml': manifestOf('media'),
    'media/index.js': MEDIA,
  };
  return billingApp(
    files,
    ['shop', 'media'].map((name) => ({ mountPoint: `/${name}`, source: { path: name } })),
  );
}

/** The caller stops it. A test names its client's address in `x-real-ip`. */
export async function startLimitsApp(app: string, env: Record<string, string>) {
  const host = withShopCommands(await startBilling(app, { env, keep: true, args: ['--trust-proxy'] }));
  const shop = await host.run('shop', 'process.env');
  const { components } = await host.status();
  const billing = components.find(({ did }: { did: string }) => did === BILLING_DID);

  /** Calls the payment client in a component, such as `pay('meters.list', {})`. */
  const pay = (method: string, input: unknown) => host.run('shop', `payment.${method}(${JSON.stringify(input)})`);

  return {
    ...host,
    pay,
    pids: Object.fromEntries([
      ['host', host.pid],
      ...components.map(({ name, pid }: { name: string; pid: number }) => [name, pid]),
    ]) as Record<string, number>,
    billingUrl: `http://127.0.0.1:${billing.port}`,
    /** Where, and as whom, a component in another language would publish. */
    bus: {
      url: `http://127.0.0.1:${shop.ABT_NODE_SERVICE_PORT}${EVENTS_PATH}`,
      headers: {
        'x-component-did': shop.BLOCKLET_COMPONENT_DID,
        authorization: `Bearer ${shop.BLOCKLET_COMPONENT_API_KEY}`,
      },
    },
    /** Has the SDK publish an event that carries so many characters. */
    publish: (id: string, length: number, character = 'x') =>
      host.run(
        'shop',
        `EventBus.publish('order.placed', { id: '${id}', data: { object: '${character}'.repeat(${length}) } }).then(() => {})`,
      ),
    /** The event with this id, or about this object, once a subscriber has it. */
    async delivered(id: string) {
      const find = () => host.busEvents().find((event) => event.id === id || event.object_id === id);
      await expect.poll(find).toBeDefined();
      return find();
    },
    /** A new meter, and events for it that lie a minute apart. */
    async newMeter() {
      const event_name = crypto.randomUUID().slice(0, 8);
      const { id, currency_id } = await pay('meters.create', { name: 'Calls', event_name, unit: 'calls', decimal: 0 });
      const customer_id = newDid();
      const events = (count: number) =>
        Array.from({ length: count }, (_, index) => ({
          event_name,
          identifier: `${event_name}-${index}`,
          timestamp: START + index * 60,
          payload: { customer_id, value: '1' },
        }));
      const stats = (minutes: number) =>
        pay('meterEvents.stats', { meter_id: id, start: START, end: START + minutes * 60 - 1, granularity: 'minute' });
      const grant = (metadata: unknown) =>
        pay('creditGrants.create', { customer_id, currency_id, amount: '1', category: 'paid', metadata });
      return { id, events, stats, grant };
    },
  };
}

export type LimitsApp = Awaited<ReturnType<typeof startLimitsApp>>;

/** The JSON of objects within objects. */
export const nested = (levels: number) => `${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}`;
