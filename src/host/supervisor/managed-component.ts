import type { Component } from '../../manifest/app.ts';
import type { HookName } from '../../manifest/manifest.ts';
import type { StatusName } from '../../protocol/registry.ts';
import { HostError, messageOf } from '../host-error.ts';
import { Backoff } from './backoff.ts';
import type { ComponentContext } from './context.ts';
import { Failure } from './failure.ts';
import { runHook } from './hooks.ts';
import { Instance } from './instance.ts';
import { prepare } from './prepare.ts';
import { TaskQueue } from './task-queue.ts';
import { within } from './within.ts';

type Preparation = (signal: AbortSignal) => Promise<void>;

/** The life of one component: starts, crashes, replacements and stops, one at a time. */
export class ManagedComponent {
  component: Component;
  status: StatusName = 'stopped';
  reason: string | undefined;
  shouldRun = true;
  startedAt: number | undefined;
  /** Starts after crashes, since the host started. */
  restarts = 0;
  lastFailure: Failure | undefined;
  readonly #context: ComponentContext;
  readonly #queue = new TaskQueue();
  readonly #backoff: Backoff;
  readonly #outageBackoff = new Backoff(Infinity);
  #instance: Instance | undefined;
  #retryTimer: NodeJS.Timeout | undefined;

  constructor(context: ComponentContext, component: Component) {
    this.#context = context;
    this.#backoff = new Backoff(context.limits.maxRestarts);
    this.component = component;
  }

  get port(): number {
    return this.#instance?.port ?? 0;
  }

  get pid(): number | undefined {
    return this.#instance?.pid;
  }

  /** Aborts at the next `stop`. */
  get stopSignal(): AbortSignal {
    return this.#queue.signal;
  }

  /** Marks it as held back by a component that it requires. */
  waitFor(name: string): void {
    this.shouldRun = true;
    this.#setStatus('waiting', `it is waiting for ${name}`);
  }

  /** For one that has no process. */
  markStopped(): void {
    this.shouldRun = false;
    this.#setStatus('stopped', 'the owner stopped it');
  }

  /** Starts it from the given definition, unless it runs already. */
  start(component = this.component): Promise<void> {
    return this.#queue.run(async (signal) => {
      if (this.status !== 'running') await this.#startAfresh(component, signal);
    });
  }

  /** Starts a new process beside the old, which serves until the new one is ready and goes on if it never is. */
  restart(component = this.component): Promise<void> {
    return this.#queue.run((signal) =>
      this.status === 'running' ? this.#replace(component, signal) : this.#startAfresh(component, signal),
    );
  }

  /** Also interrupts a start or a restart. */
  stop(): Promise<void> {
    this.#queue.cancel(new HostError(`${this.component.name} was stopped before it was ready.`));
    return this.#queue.run(async () => {
      clearTimeout(this.#retryTimer);
      this.shouldRun = false;
      const instance = this.#instance;
      if (this.status === 'running') {
        this.#setStatus('stopping', 'it is stopping');
        await this.runOptionalHook('preStop');
      }
      if (instance)
        await this.#retire(instance, this.#context.release(instance.port), this.#context.limits.stopTimeoutMs);
      this.#instance = undefined;
      if (this.status !== 'stopped') this.#context.logs.info(`${this.component.name}: stopped`);
      this.markStopped();
    });
  }

  /** For the hooks whose failure is worth a warning and no more. */
  async runOptionalHook(hook: HookName, signal?: AbortSignal, component = this.component): Promise<void> {
    await runHook(this.#context, component, hook, { signal }).catch((error: unknown) => {
      if (!signal?.aborted) this.#context.logs.warn(this.#asFailure(error).summary);
    });
  }

  async #startAfresh(component: Component, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    clearTimeout(this.#retryTimer);
    this.#backoff.reset();
    this.component = component;
    this.shouldRun = true;
    this.#setStatus('starting', 'it is not ready yet');
    const onWait = (reason: string): void => this.#setStatus('starting', reason);
    await this.#attempt(signal, (current) => prepare(this.#context, component, current, onWait));
  }

  async #attempt(signal: AbortSignal, preparation?: Preparation): Promise<void> {
    let undone = preparation;
    try {
      await preparation?.(signal);
      undone = undefined;
      this.#adopt(this.component, await this.#launch(this.component, signal), signal);
    } catch (error) {
      if (!signal.aborted) this.#fail(this.#asFailure(error), 0, undone);
      throw error;
    }
  }

  async #replace(component: Component, signal: AbortSignal): Promise<void> {
    const old = { component: this.component, instance: this.#instance };
    try {
      await prepare(this.#context, component, signal);
      this.#adopt(component, await this.#launch(component, signal), signal);
    } catch (error) {
      signal.throwIfAborted();
      this.lastFailure = this.#asFailure(error);
      const note = 'The old process keeps serving. If two cannot run at once, stop the component and start it.';
      this.#context.logs.error(`${this.lastFailure.summary}\n${note}`);
      throw new HostError(`${this.lastFailure.message}\n${note}`);
    }
    const handedOver = old.instance && this.#context.handOver(old.instance.port);
    await this.runOptionalHook('preStop', undefined, old.component);
    if (old.instance) await this.#retire(old.instance, handedOver, this.#context.limits.drainTimeoutMs, signal);
  }

  async #launch(component: Component, signal: AbortSignal): Promise<Instance | undefined> {
    const { runtime } = component;
    return runtime.kind === 'process' ? Instance.launch(this.#context, component, runtime, signal) : undefined;
  }

  #adopt(component: Component, instance: Instance | undefined, signal: AbortSignal): void {
    this.component = component;
    this.#instance = instance;
    this.startedAt = Date.now();
    this.#setStatus('running');
    this.#context.logs.info(`${component.name}: running${component.mountPoint && ` at ${component.mountPoint}`}`);
    void instance?.untilCrash().then((failure) => failure && this.#handleCrash(instance, failure));
    void this.runOptionalHook('postStart', signal);
  }

  #handleCrash(instance: Instance, failure: Failure): void {
    // A process that is being replaced or stopped may end as it likes.
    if (instance !== this.#instance || this.status !== 'running') return;
    const { port } = instance;
    this.#instance = undefined;
    this.#fail(failure, Date.now() - (this.startedAt ?? 0));
    void this.#context.release(port);
    // Queued, so that the next start waits until the rest of the group is gone.
    void this.#queue.run(() => instance.stop());
  }

  #fail(failure: Failure, uptimeMs: number, undone?: Preparation): void {
    this.lastFailure = failure;
    if (this.#context.data.outage) {
      this.#retryDuringOutage(failure, uptimeMs, undone);
      return;
    }
    const delay = failure.details.isCrash ? this.#backoff.delayAfterCrash(uptimeMs) : undefined;
    if (delay === undefined) {
      const { name } = this.component;
      this.#context.logs.error(`${failure.summary}\nIt stays down until: blockyard component start ${name}`);
      this.#setStatus('error', failure.reason);
      return;
    }
    this.#context.logs.warn(`${this.component.name}: ${failure.reason}. Starting it again in ${delay} ms.`);
    this.#setStatus('starting', `${failure.reason}, and it is being started again`);
    clearTimeout(this.#retryTimer);
    this.#retryTimer = setTimeout(() => this.#retry(), delay);
  }

  /** The outage may be the cause, so this uses up no restart, and its end cuts the wait short. */
  #retryDuringOutage(failure: Failure, uptimeMs: number, undone?: Preparation): void {
    const delay = this.#outageBackoff.delayAfterCrash(uptimeMs);
    const reason = `${failure.reason} while the database is away`;
    this.#context.logs.warn(`${this.component.name}: ${reason}. Starting it again in ${delay} ms.`);
    this.#setStatus('starting', `${reason}, and it is being started again`);
    const retry = (): void => {
      stopListening();
      clearTimeout(timer);
      if (this.#retryTimer === timer) this.#retry(undone);
    };
    const stopListening = this.#context.data.onOutage(retry);
    const timer = setTimeout(retry, delay);
    clearTimeout(this.#retryTimer);
    this.#retryTimer = timer;
  }

  #retry(undone?: Preparation): void {
    const attempt = async (signal: AbortSignal): Promise<void> => {
      if (this.status !== 'starting' || signal.aborted) return;
      this.restarts++;
      await this.#attempt(signal, undone);
    };
    // A failed attempt has logged itself and arranged the next.
    this.#queue.run(attempt).catch(() => {});
  }

  async #retire(
    instance: Instance,
    released: Promise<void> | undefined,
    ms: number,
    signal?: AbortSignal,
  ): Promise<void> {
    const drain = async (): Promise<true> => {
      await released;
      await instance.drain();
      return true;
    };
    const isDrained = await within(ms, drain(), signal);
    if (!isDrained && !signal?.aborted) {
      this.#context.logs.warn(
        `${this.component.name}: requests were still open after ${ms / 1000} s. Ending it anyway.`,
      );
    }
    await instance.stop();
  }

  #asFailure(error: unknown): Failure {
    if (error instanceof Failure) return error;
    return new Failure(this.component, 'it could not be started', { cure: messageOf(error) });
  }

  #setStatus(status: StatusName, reason?: string): void {
    this.status = status;
    this.reason = reason;
    this.#context.publish();
  }
}
