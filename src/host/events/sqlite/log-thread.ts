import { Worker } from 'node:worker_threads';
import { packageFile } from '../../../protocol/package-file.ts';
import type { Delivery } from '../event-log.ts';
import type { LogStore } from './log-store.ts';
import type { Call, Method, Reply } from './messages.ts';

/** The compiler's own output, which the bundled command leaves in place. */
const WORKER_FILE = packageFile('dist/host/events/sqlite/worker.js');
/** Little that the thread allocates outlives a commit, and a larger space would only be resident. */
const YOUNG_SPACE_MB = 3;

export interface ThreadListener {
  onDeliveries(readerId: number, deliveries: Delivery[]): void;
  onBroken(error: Error): void;
}

/** Calls the methods of a `LogStore` in a thread of its own. */
export class LogThread {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  #unsent: Call[] = [];
  #lastId = 0;
  #ended: Error | undefined;

  constructor(file: string, listener: ThreadListener) {
    this.#worker = new Worker(WORKER_FILE, {
      workerData: file,
      execArgv: [],
      env: {},
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_SPACE_MB },
    });
    this.#worker.on('message', (reply: Reply) => {
      if ('readerId' in reply) return listener.onDeliveries(reply.readerId, reply.deliveries);
      const caller = this.#waiting.get(reply.id);
      this.#waiting.delete(reply.id);
      if (reply.error) caller?.reject(Object.assign(new Error(), reply.error));
      else caller?.resolve(reply.result);
    });
    this.#worker.on('error', (error) => {
      if (this.#ended) return;
      this.#end(error);
      listener.onBroken(error);
    });
  }

  ask<Name extends Method>(
    method: Name,
    ...args: Parameters<LogStore[Name]>
  ): Promise<Awaited<ReturnType<LogStore[Name]>>> {
    if (this.#ended) return Promise.reject(this.#ended);
    return new Promise((resolve, reject) => {
      this.#waiting.set(++this.#lastId, { resolve, reject });
      this.#send([this.#lastId, method, args]);
    });
  }

  tell<Name extends Method>(method: Name, ...args: Parameters<LogStore[Name]>): void {
    if (!this.#ended) this.#send([0, method, args]);
  }

  async terminate(): Promise<void> {
    this.#end(new Error('The event log is closed.'));
    await this.#worker.terminate();
  }

  #send(call: Call): void {
    if (this.#unsent.push(call) === 1) queueMicrotask(() => this.#worker.postMessage(this.#unsent.splice(0)));
  }

  #end(error: Error): void {
    this.#ended ??= error;
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
  }
}
