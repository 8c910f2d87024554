// A photo costs one credit, and every member is given some to start with.
import payment from 'blockyard/payment-js';
import { getComponentMountPoint } from 'blockyard/sdk/component';

// Without decimals, an amount is the same in a request and in an answer.
const METER = { name: 'Photo uploads', event_name: 'photo_upload', unit: 'credits', decimal: 0 };
// Someone is waiting, so a billing that is away is not waited for long.
const BRIEFLY = { wait: 3000 };

let currencyId;

async function currency() {
  if (!currencyId) {
    await payment.meters.create(METER, undefined, BRIEFLY).catch(ignoreRepeat);
    currencyId = (await payment.meters.retrieve(METER.event_name, undefined, BRIEFLY)).currency_id;
  }
  return currencyId;
}

/** Grants once for each member, however often it is called. */
export async function welcome(did) {
  const amount = process.env.WELCOME_CREDITS;
  if (Number(amount) === 0) return;
  const grant = { customer_id: did, currency_id: await currency(), amount, name: 'Welcome', category: 'promotional' };
  // A 409 means that this member was welcomed when the amount was another.
  await payment.creditGrants
    .create({ ...grant, idempotency_key: `welcome:${did}` }, undefined, BRIEFLY)
    .catch(ignoreRepeat);
}

export async function creditOf(did) {
  // A member may be quicker than the event of their joining, or have joined before the gallery had billing.
  await welcome(did);
  const id = await currency();
  const summary = await payment.creditGrants.summary({ customer_id: did }, undefined, BRIEFLY);
  return { remaining: Number(summary[id]?.remainingAmount ?? 0), page: getComponentMountPoint('billing') };
}

/** Spares a member without credit the wait for an upload. It is `charge` that decides. */
export async function checkCredit(did) {
  const { remaining } = await creditOf(did).catch(refuseUpload);
  if (remaining < 1) refuseUpload({ status: 402 });
}

/**
 * After a crash an upload may finish again. Billing takes credit only once for one identifier.
 * The time is part of it, because a client that repeats its Idempotency-Key gets the id of a deleted upload again.
 */
export async function charge(did, { id, creation_date }) {
  const identifier = `upload:${id}:${creation_date}`;
  const payload = { customer_id: did, value: 1 };
  await payment.credits
    .consume({ event_name: METER.event_name, identifier, payload }, undefined, BRIEFLY)
    .catch(refuseUpload);
}

function ignoreRepeat(error) {
  if (error.status !== 409) throw error;
}

/** After a 402 the upload is deleted. After a 503 it is kept, and can be resumed. */
function refuseUpload(error) {
  if (error.status === 402) throw { status_code: 402, body: 'You have no credits left. Ask an admin for more.' };
  console.error(error.message);
  throw { status_code: 503, body: 'Your credits cannot be checked. Try again in a moment.' };
}
