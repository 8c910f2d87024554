// Users who keep the workload's app busy, and remember everything that it has acknowledged.
import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { PASSWORD, S, Visitor } from '../accounts.ts';
import { BYTES, hashOf, TUS } from '../uploads.ts';
import { receivedEvents } from './app.ts';
import { attempt, insist, jsonOf } from './insist.ts';

const CUSTOMERS = 3;
const FIRST_GRANT = 1_000_000_000;
const CHUNK_BYTES = 16 * 1024;
const PATIENTLY = { timeout: 120_000, interval: 100 };

/** @param pauseMs Between two requests of one kind. */
export async function startWorkload(url: string, { pauseMs = 20 } = {}) {
  const visitors: Visitor[] = [];
  const orders: string[] = [];
  const grants: string[] = [];
  const files: { path: string; hash: string }[] = [];

  const post = (visitor: Visitor, path: string) => insist(() => visitor.fetch(`/shop${path}`, { method: 'POST' }));

  async function signUp() {
    const body = JSON.stringify({ email: `${randomUUID()}@example.com`, fullName: 'Test User', password: PASSWORD });
    const init = { method: 'POST', body, headers: { 'content-type': 'application/json' } };
    // A 409 says that an attempt whose reply was lost has made the account.
    await insist(() => fetch(`${url}${S}/api/account/join`, init), [200, 201, 409]);
    const visitor = new Visitor(url);
    visitor.user = jsonOf(await insist(() => visitor.fetch(`${S}/api/account/sign-in`, init))).user;
    visitors.push(visitor);
    return visitor;
  }

  const customers: { visitor: Visitor; balance: number; events: number }[] = [];
  while (customers.length < CUSTOMERS) customers.push({ visitor: await signUp(), balance: 0, events: 0 });
  type Customer = (typeof customers)[number];
  const currency = jsonOf(await post(visitors[0], '/meter')).currency_id;

  async function grant(customer: Customer, value: number) {
    grants.push(jsonOf(await post(customer.visitor, `/grants/${randomUUID()}?currency=${currency}&value=${value}`)).id);
    customer.balance += value;
  }

  async function charge(route: 'usage' | 'purchases', customer: Customer, value: number) {
    await post(customer.visitor, `/${route}/${randomUUID()}?value=${value}`);
    customer.balance -= value;
    customer.events += 1;
  }

  async function upload({ visitor }: Customer) {
    const content = randomBytes(4 * CHUNK_BYTES);
    const headers = { ...TUS, 'upload-length': String(content.length), 'idempotency-key': randomUUID() };
    const created = await insist(() => visitor.fetch('/shop/uploads', { method: 'POST', headers }), [201]);
    const path = String(created.headers.get('location'));
    for (let offset = 0; offset < content.length; ) {
      const body = content.subarray(offset, offset + CHUNK_BYTES);
      const init = { method: 'PATCH', headers: { ...BYTES, 'upload-offset': String(offset) }, body };
      const reply =
        (await attempt(() => visitor.fetch(path, init), [200, 204])) ??
        (await insist(() => visitor.fetch(path, { method: 'HEAD', headers: TUS })));
      const stored = Number(reply.headers.get('upload-offset'));
      expect(stored, 'bytes of an upload that were acknowledged').toBeGreaterThanOrEqual(offset);
      offset = stored;
    }
    files.push({ path, hash: hashOf(content) });
  }

  async function order({ visitor }: Customer) {
    const id = randomUUID();
    await post(visitor, `/orders/${id}`);
    orders.push(id);
  }

  for (const customer of customers) await grant(customer, FIRST_GRANT);

  // Hashing a password is dear, and a customer's open grants are read at each settlement, so those two are rarer.
  const kinds: Record<string, { pauses: number; run(customer: Customer, value: number): Promise<unknown> }> = {
    pages: { pauses: 1, run: ({ visitor }) => insist(() => visitor.fetch('/shop/')) },
    calls: { pauses: 1, run: ({ visitor }) => insist(() => visitor.fetch('/shop/mail')) },
    signIns: { pauses: 20, run: signUp },
    uploads: { pauses: 2, run: upload },
    events: { pauses: 1, run: order },
    usage: { pauses: 1, run: (customer, value) => charge('usage', customer, value) },
    purchases: { pauses: 1, run: (customer, value) => charge('purchases', customer, value) },
    grants: { pauses: 20, run: grant },
  };
  const done = Object.fromEntries(Object.keys(kinds).map((name) => [name, 0]));
  let isRunning = true;
  const working = Promise.all(
    Object.entries(kinds).map(async ([name, { pauses, run }]) => {
      for (; isRunning; await sleep(pauses * pauseMs)) {
        await run(customers[done[name] % CUSTOMERS], 1 + (done[name] % 7));
        done[name] += 1;
      }
    }),
  );
  working.catch(() => (isRunning = false));

  return {
    /** How many requests of each kind have been acknowledged. */
    done,

    /** Resolves once these kinds of work, by default all, have each succeeded three more times. */
    async goesOn(names = Object.keys(kinds)) {
      const before = { ...done };
      const stuck = () => names.filter((name) => isRunning && done[name] < before[name] + 3);
      await Promise.race([working, expect.poll(stuck, PATIENTLY).toEqual([])]);
    },

    /** Lets the requests under way be acknowledged. */
    async stop() {
      isRunning = false;
      await working;
    },

    /** @param dataDir A folder that holds the components' data. */
    async expectNothingLost(dataDir: string) {
      for (const visitor of visitors) {
        expect(jsonOf(await insist(() => visitor.fetch('/shop/me'))).did).toBe(visitor.user.did);
      }
      for (const { path, hash } of files) expect(hashOf((await insist(() => visitors[0].fetch(path))).body)).toBe(hash);

      for (const { visitor, balance, events } of customers) {
        const books = async () => jsonOf(await insist(() => visitor.fetch('/shop/balance')));
        const summary = { [currency]: { remainingAmount: String(balance) } };
        await expect.poll(books, PATIENTLY).toMatchObject({ summary, events });
      }

      // An event may be delivered again, but one cause must not give two events.
      const subjectsOf = (type: string) => {
        const events = receivedEvents(dataDir).filter((event) => event.type === type);
        return [...new Map(events.map(({ id, about }) => [id, about ?? id])).values()].sort();
      };
      const expected = {
        'order.placed': orders,
        'blocklet.user.added': visitors.map(({ user }) => user.did),
        'customer.credit_grant.granted': grants,
      };
      for (const [type, subjects] of Object.entries(expected)) {
        await expect.poll(() => subjectsOf(type), { ...PATIENTLY, message: type }).toEqual(subjects.toSorted());
      }
    },
  };
}
