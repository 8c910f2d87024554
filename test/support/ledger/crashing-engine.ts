import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import type { TestStore } from './fixture.ts';

export interface Answer {
  /** The status of a refusal. */
  refused?: number | string;
}

interface Call {
  method: 'record' | 'consume' | 'grant' | 'settle';
  input: unknown;
  resolve(result: never): void;
}

/** Runs the engine in a process, starts another when that is killed, and sends it every call that had no answer. */
export class CrashingEngine {
  readonly faults: string[] = [];
  /** The kills that came while calls were under way. */
  interruptions = 0;
  readonly #settings: object;
  readonly #clock: { now: number };
  readonly #calls = new Map<number, Call>();
  #lastId = 0;
  #child!: ChildProcess;
  #isReady = false;

  constructor(store: TestStore, clock: { now: number }, busFile: string) {
    this.#settings = { ...store.opener, busFile };
    this.#clock = clock;
    onTestFinished(() => this.#stop());
  }

  async start() {
    const settings = JSON.stringify({ ...this.#settings, time: this.#clock.now });
    this.#child = fork(new URL('./engine-process.mjs', import.meta.url), [settings], { execArgv: [] });
    await once(this.#child, 'message');
    this.#child.on('message', ({ id, result, fault }: { id: number; result: never; fault?: string }) => {
      if (fault) this.faults.push(fault);
      this.#calls.get(id)?.resolve(result);
      this.#calls.delete(id);
    });
    this.#isReady = true;
    for (const id of this.#calls.keys()) this.#send(id);
  }

  call<Result = Answer>(method: Call['method'], input?: unknown): Promise<Result> {
    return new Promise((resolve) => {
      this.#calls.set(++this.#lastId, { method, input, resolve });
      if (this.#isReady) this.#send(this.#lastId);
    });
  }

  async crash() {
    await this.#stop();
    if (this.#calls.size > 0) this.interruptions += 1;
    await this.start();
  }

  async #stop() {
    this.#isReady = false;
    if (this.#child.kill('SIGKILL')) await once(this.#child, 'exit');
  }

  #send(id: number) {
    const { method, input } = this.#calls.get(id) as Call;
    // A write to a killed process fails, and the call is sent again.
    this.#child.send({ id, method, input, time: this.#clock.now }, () => {});
  }
}
