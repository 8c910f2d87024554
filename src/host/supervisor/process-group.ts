import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { DRAIN_FD, DRAIN_VARIABLE } from '../../protocol/drain.ts';
import type { ProcessOutput } from '../logs/app-logs.ts';
import { within } from './within.ts';

// Reads a group's id, then waits on a pipe that only the host holds. However the host dies, the system closes
// the pipe, the second read fails, and the group is killed. A line from the host dismisses the guard instead.
const GUARD_SCRIPT = 'trap "" HUP INT TERM; read -r group && { read -r _ || kill -s KILL -- "-$group"; }';
const POLL_MS = 10;
const OUTPUT_WAIT_MS = 500;

export interface Command {
  command: string;
  args: string[];
}

export interface Exit {
  code: number | null;
  signal: string | null;
  /** Set when the command could not be run at all. */
  error?: string;
}

export interface SpawnOptions {
  cwd: string;
  env: Record<string, string>;
  output: ProcessOutput;
  /** The command is Node itself, so the preload will answer `drain`. */
  canDrain?: boolean;
}

export function shellCommand(script: string): Command {
  return { command: '/bin/sh', args: ['-c', script] };
}

export function describeExit({ code, signal, error }: Exit): string {
  if (error) return `could not be run (${error})`;
  return signal ? `was ended by ${signal}` : `exited with code ${code}`;
}

/** A process together with all that it starts. None of them outlives the host. */
export class ProcessGroup {
  /** Resolves when the first process ends, whatever its children do. */
  readonly exited: Promise<Exit>;
  readonly #leader: ChildProcess;
  readonly #guard: ChildProcess;
  readonly #outputEnded: Promise<void>;
  #stopped: Promise<void> | undefined;

  constructor({ command, args }: Command, { cwd, env, output, canDrain = false }: SpawnOptions) {
    this.#guard = spawn('/bin/sh', ['-c', GUARD_SCRIPT], {
      detached: true,
      env: {},
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    this.#guard.on('error', () => {}).stdin?.on('error', () => {});
    try {
      this.#leader = spawn(command, args, {
        cwd,
        env: canDrain ? { ...env, [DRAIN_VARIABLE]: '1' } : env,
        detached: true,
        stdio: ['ignore', 'pipe', 'pipe', canDrain ? 'pipe' : 'ignore'],
      });
    } catch (error) {
      this.#guard.stdin?.end();
      throw error;
    }
    if (this.pid) this.#guard.stdin?.write(`${this.pid}\n`);

    this.exited = new Promise((resolve) => {
      this.#leader.on('exit', (code, signal) => resolve({ code, signal }));
      this.#leader.on('error', (error) => resolve({ code: null, signal: null, error: error.message }));
    });
    this.#drainPipe?.on('error', () => {});
    this.#outputEnded = output.collect(this.#leader.stdout as Readable, this.#leader.stderr as Readable);
  }

  get pid(): number | undefined {
    return this.#leader.pid;
  }

  /** Resolves when the process has no request in flight; at once if it cannot say. */
  async drain(): Promise<void> {
    const pipe = this.#drainPipe;
    if (!pipe?.writable) return;
    pipe.write('.');
    await Promise.race([once(pipe, 'data'), this.exited]).catch(() => {});
  }

  /** Sends SIGTERM to the whole group, and SIGKILL to what is left after the grace period. */
  stop(graceMs: number): Promise<void> {
    this.#stopped ??= this.#stop(graceMs);
    return this.#stopped;
  }

  async #stop(graceMs: number): Promise<void> {
    const deadline = Date.now() + graceMs;
    let isAlive = this.#signal('SIGTERM');
    while (isAlive && Date.now() < deadline) {
      await sleep(POLL_MS);
      isAlive = this.#signal(0);
    }
    if (isAlive) this.#signal('SIGKILL');
    await this.exited;
    this.#guard.stdin?.end(this.pid ? '\n' : '');
    // A process that left the group may hold the pipes open for ever.
    await within(OUTPUT_WAIT_MS, this.#outputEnded);
    for (const pipe of this.#leader.stdio ?? []) pipe?.destroy();
  }

  get #drainPipe(): Duplex | undefined {
    return (this.#leader.stdio?.[DRAIN_FD] ?? undefined) as Duplex | undefined;
  }

  /** False when the group has no process left. */
  #signal(signal: NodeJS.Signals | 0): boolean {
    try {
      return this.pid !== undefined && process.kill(-this.pid, signal);
    } catch {
      return false;
    }
  }
}
