import { setTimeout as sleep } from 'node:timers/promises';
import type { Component, Runtime } from '../../manifest/app.ts';
import type { ProcessOutput } from '../logs/app-logs.ts';
import type { ComponentContext } from './context.ts';
import { Failure } from './failure.ts';
import { freePort, untilAnswering, untilClosed } from './ports.ts';
import { describeExit, type Exit, ProcessGroup } from './process-group.ts';
import { within } from './within.ts';

const PORT_VARIABLE = 'BLOCKLET_PORT';
const HINT_AFTER_MS = 5000;
/** How long a process that serves nothing must live to count as started. */
const SETTLE_MS = 500;

type ProcessRuntime = Extract<Runtime, { kind: 'process' }>;

/** One run of a component's process, from spawn to exit. */
export class Instance {
  readonly port: number;
  readonly #context: ComponentContext;
  readonly #component: Component;
  readonly #output: ProcessOutput;
  readonly #group: ProcessGroup;
  readonly #ending = new AbortController();

  /** Resolves once the process is ready. If it never is, it has been stopped by the time this rejects. */
  static async launch(
    context: ComponentContext,
    component: Component,
    runtime: ProcessRuntime,
    signal: AbortSignal,
  ): Promise<Instance> {
    const ports = await portVariables(component, context);
    signal.throwIfAborted();
    const instance = new Instance(context, component, runtime, ports);
    await instance.#untilReady(signal);
    return instance;
  }

  private constructor(
    context: ComponentContext,
    component: Component,
    runtime: ProcessRuntime,
    ports: Record<string, string>,
  ) {
    this.#context = context;
    this.#component = component;
    this.#output = context.logs.outputOf(component);
    this.port = runtime.listens ? Number(ports[PORT_VARIABLE]) : 0;

    this.#group = new ProcessGroup(runtime, {
      cwd: component.dir,
      env: { ...context.variablesOf(component), ...ports },
      output: this.#output,
      canDrain: runtime.command === process.execPath,
    });
  }

  get pid(): number | undefined {
    return this.#group.pid;
  }

  /** Resolves with what happened if the process dies by itself, and with nothing if it is stopped. */
  async untilCrash(): Promise<Failure | undefined> {
    const { exited } = this.#group;
    // A development server closes its port whenever it reloads itself.
    const watchesPort = this.port !== 0 && this.#context.mode === 'production';
    const exit = await (watchesPort ? Promise.race([exited, untilClosed(this.port, this.#ending.signal)]) : exited);
    if (this.#ending.signal.aborted) return undefined;
    return this.#crash(exit ? `its process ${describeExit(exit)}` : 'its process stopped listening', exit ?? undefined);
  }

  drain(): Promise<void> {
    return this.#group.drain();
  }

  stop(): Promise<void> {
    this.#ending.abort();
    return this.#group.stop(this.#context.limits.stopTimeoutMs);
  }

  async #untilReady(signal: AbortSignal): Promise<void> {
    const { name, manifest, manifestFile } = this.#component;
    const where = `${PORT_VARIABLE} (${this.port})`;
    const hint = setTimeout(
      () => this.#context.logs.warn(`${name}: still waiting for it to listen on ${where}.`),
      HINT_AFTER_MS,
    );
    const ready = this.port ? untilAnswering(this.port, this.#ending.signal) : sleep(SETTLE_MS);
    const race = Promise.race([ready.then(() => 'ready' as const), this.#group.exited]);
    const outcome = await within(manifest.timeout.start * 1000, race, signal);
    clearTimeout(hint);
    if (outcome === 'ready') return;

    await this.stop();
    signal.throwIfAborted();
    if (outcome) {
      const cure = outcome.code === 0 && this.port ? `It must keep running and listen on ${PORT_VARIABLE}.` : undefined;
      throw this.#crash(`its process ${describeExit(outcome)} before it was ready`, outcome, cure);
    }
    throw new Failure(this.#component, `it did not answer on ${PORT_VARIABLE} within ${manifest.timeout.start} s`, {
      cure: `Listen on process.env.${PORT_VARIABLE} at 127.0.0.1, or raise timeout.start in ${manifestFile}.`,
      stderr: this.#output.errorTail,
    });
  }

  #crash(reason: string, exit?: Exit, cure?: string): Failure {
    return new Failure(this.#component, reason, { exit, cure, stderr: this.#output.errorTail, isCrash: true });
  }
}

/** A fresh port for the web interface, under each of its names, and one for every other declared interface. */
async function portVariables(
  { manifest, mountPoint }: Component,
  { mode }: ComponentContext,
): Promise<Record<string, string>> {
  const webPort = String(await freePort());
  const variables: Record<string, string> = { [PORT_VARIABLE]: webPort };
  for (const { type, port } of manifest.interfaces) {
    variables[typeof port === 'string' ? port : port.internal] ??= type === 'web' ? webPort : String(await freePort());
  }
  return mode === 'development' ? { ...variables, PORT: webPort, BLOCKLET_DEV_MOUNT_POINT: mountPoint } : variables;
}
