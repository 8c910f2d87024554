// The server's side of Phoenix channels, version 2: each frame is the JSON of [joinRef, ref, topic, event, payload].
import type { WebSocket } from 'ws';

const JOIN_TIMEOUT_MS = 10_000;
const PONG_TIMEOUT_MS = 60_000;
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;
const PROTOCOL_ERROR = 1002;

/** Throws to refuse a join. Otherwise gives what to call when the topic is left. */
export type Join = (socket: PhoenixSocket, topic: string, payload: Record<string, unknown>) => () => void;

export class PhoenixSocket {
  readonly #socket: WebSocket;
  readonly #join: Join;
  readonly #leaveByTopic = new Map<string, () => void>();
  readonly #joinTimer: NodeJS.Timeout;
  #pingCount = 0;

  constructor(socket: WebSocket, join: Join) {
    this.#socket = socket;
    this.#join = join;
    this.#joinTimer = setTimeout(() => socket.terminate(), JOIN_TIMEOUT_MS);
    socket.on('message', (data) => this.#receive(String(data)));
    // `ws` closes a socket that it reports an error for, such as an overlong frame.
    socket.on('error', () => undefined);
    socket.on('close', () => {
      clearTimeout(this.#joinTimer);
      for (const topic of this.#leaveByTopic.keys()) this.#leave(topic);
    });
  }

  push(topic: string, event: string, json: string): void {
    this.#send(`[null,null,${JSON.stringify(topic)},${JSON.stringify(event)},{"status":"ok","response":${json}}]`);
  }

  /** Resolves once the client has read all that was sent before, or has gone. One that stays silent is dropped. */
  roundTrip(): Promise<void> {
    const socket = this.#socket;
    if (socket.readyState !== socket.OPEN) return Promise.resolve();
    const id = String(++this.#pingCount);
    return new Promise((resolve) => {
      const timer = setTimeout(() => socket.terminate(), PONG_TIMEOUT_MS);
      const onPong = (data: Buffer): void => {
        if (String(data) === id) finish();
      };
      const finish = (): void => {
        clearTimeout(timer);
        socket.off('pong', onPong).off('close', finish);
        resolve();
      };
      socket.on('pong', onPong).on('close', finish).ping(id);
    });
  }

  #receive(text: string): void {
    const frame = parseFrame(text);
    if (!frame) {
      this.#socket.close(PROTOCOL_ERROR, 'A frame must be the JSON of [joinRef, ref, topic, event, payload].');
      return;
    }
    const [joinRef, ref, topic, event, payload] = frame;
    const reply = (status: string, response: object): void =>
      this.#send(JSON.stringify([joinRef, ref, topic, 'phx_reply', { status, response }]));
    try {
      this.#handle(topic, event, payload);
      reply('ok', {});
    } catch (error) {
      reply('error', { message: (error as Error).message });
    }
  }

  #handle(topic: string, event: string, payload: Record<string, unknown>): void {
    if (event === 'heartbeat') return;
    if (event !== 'phx_join' && event !== 'phx_leave') throw new Error(`Blockyard takes no "${event}" messages.`);
    this.#leave(topic);
    if (event === 'phx_leave') return;
    this.#leaveByTopic.set(topic, this.#join(this, topic, payload));
    clearTimeout(this.#joinTimer);
  }

  #leave(topic: string): void {
    this.#leaveByTopic.get(topic)?.();
    this.#leaveByTopic.delete(topic);
  }

  /** A client that does not read is dropped. It connects again and catches up once it can. */
  #send(frame: string): void {
    if (this.#socket.bufferedAmount > MAX_UNSENT_BYTES) this.#socket.terminate();
    else this.#socket.send(frame);
  }
}

type Ref = string | number | null;
type Frame = [joinRef: Ref, ref: Ref, topic: string, event: string, payload: Record<string, unknown>];

function parseFrame(text: string): Frame | undefined {
  try {
    const [joinRef, ref, topic, event, payload] = JSON.parse(text);
    const isRef = (value: unknown): boolean => value === null || typeof value !== 'object';
    const isValid = isRef(joinRef) && isRef(ref) && typeof topic === 'string' && typeof event === 'string';
    return isValid ? [joinRef, ref, topic, event, Object(payload)] : undefined;
  } catch {
    return undefined;
  }
}
