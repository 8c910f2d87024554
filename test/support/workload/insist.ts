// A client that repeats a request for as long as the app says that this is worth it.
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 120_000;
const TRY_AGAIN = [423, 502, 503, 504];

export interface Reply {
  status: number;
  headers: Headers;
  body: Buffer;
}

/** Undefined where the connection broke or the status asks for another try. Any other status must be an expected one. */
export async function attempt(send: () => Promise<Response>, expected = [200]): Promise<Reply | undefined> {
  const response = await send().catch(() => undefined);
  const bytes = await response?.arrayBuffer().catch(() => undefined);
  if (!response || !bytes || TRY_AGAIN.includes(response.status)) return undefined;
  const body = Buffer.from(bytes);
  if (!expected.includes(response.status)) throw new Error(`${response.url} answered ${response.status}: ${body}`);
  return { status: response.status, headers: response.headers, body };
}

export async function insist(send: () => Promise<Response>, expected?: number[]) {
  for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline; await sleep(100)) {
    const reply = await attempt(send, expected);
    if (reply) return reply;
  }
  throw new Error(`No answer in ${PATIENCE_MS / 1000} s to ${send}`);
}

export const jsonOf = (reply: Reply) => JSON.parse(String(reply.body));
