// A lock that needs nothing but a folder, so it holds wherever the folder is shared. A contender adds an empty file,
// its claim, and holds the lock if it then sees no other. No name is used twice, so removing a dead holder's claim
// cannot remove a live one's; and empty files can be made on a disk that has no blocks left.
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { mkdir, readdir, rm, stat, unlink, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, unlessAbsent } from './disk.ts';
import { REFUSALS } from './refusals.ts';
import type { Lock, Locker } from './types.ts';

const TIMES = {
  /** How often a holder renews its claim, and looks whether the lock is wanted. */
  beatMs: 250,
  /** A claim that a waiter has seen unchanged for this long is dead. No two clocks are compared. */
  leaseMs: 20_000,
  waitMs: 30_000,
};
const POLL_MS = 40;

export class FolderLocker implements Locker {
  readonly #dir: string;
  readonly #times: typeof TIMES;

  constructor(dir: string, times: Partial<typeof TIMES> = {}) {
    this.#dir = dir;
    this.#times = { ...TIMES, ...times };
  }

  newLock(id: string): Lock {
    return new FolderLock(this.#dir, digest(id), this.#times);
  }
}

class FolderLock implements Lock {
  readonly #dir: string;
  readonly #key: string;
  readonly #times: typeof TIMES;
  readonly #wanted: string;
  readonly #watched = new Map<string, { mtimeMs: number; at: number; silentMs: number }>();
  #claim = '';
  #heartbeat: NodeJS.Timeout | undefined;

  constructor(dir: string, key: string, times: typeof TIMES) {
    this.#dir = dir;
    this.#key = key;
    this.#times = times;
    this.#wanted = join(dir, `${key}-wanted`);
  }

  async lock(signal: AbortSignal, requestRelease: () => Promise<void> | void): Promise<void> {
    await mkdir(this.#dir, { recursive: true });
    const deadline = performance.now() + this.#times.waitMs;
    let hasAsked = false;
    while (!(await this.#tryClaim())) {
      if (signal.aborted || performance.now() > deadline) {
        await rm(this.#wanted, { force: true });
        throw REFUSALS.locked;
      }
      await writeFile(this.#wanted, '');
      hasAsked = true;
      await sleep(POLL_MS * (0.5 + Math.random()));
    }
    // Whoever else still waits will ask again.
    if (hasAsked) await unlink(this.#wanted).catch(() => {});
    this.#heartbeat = setInterval(() => void this.#beat(requestRelease), this.#times.beatMs).unref();
  }

  async unlock(): Promise<void> {
    clearInterval(this.#heartbeat);
    await rm(this.#claim, { force: true });
  }

  async #tryClaim(): Promise<boolean> {
    const name = [this.#key, machineId(), process.pid, randomBytes(8).toString('hex')].join('.');
    this.#claim = join(this.#dir, name);
    await writeFile(this.#claim, '');
    let isAlone = false;
    try {
      const rivals = (await readdir(this.#dir)).filter((other) => other.startsWith(`${this.#key}.`) && other !== name);
      isAlone = (await Promise.all(rivals.map((rival) => this.#removeIfDead(rival)))).every(Boolean);
      return isAlone;
    } finally {
      if (!isAlone) await this.unlock();
    }
  }

  async #removeIfDead(name: string): Promise<boolean> {
    const path = join(this.#dir, name);
    const stats = await unlessAbsent(stat(path));
    if (!stats) return true;
    const seen = this.#watched.get(name);
    const { leaseMs } = this.#times;
    const at = performance.now();
    // A pause of the waiter counts for little: the holder may be in the same process, and have paused with it.
    const silentMs = seen?.mtimeMs === stats.mtimeMs ? seen.silentMs + Math.min(at - seen.at, leaseMs / 10) : 0;
    this.#watched.set(name, { mtimeMs: stats.mtimeMs, at, silentMs });

    const [, machine, pid] = name.split('.');
    const isDead = (machine === machineId() && hasEnded(Number(pid))) || silentMs > leaseMs;
    if (isDead) await rm(path, { force: true });
    return isDead;
  }

  async #beat(requestRelease: () => Promise<void> | void): Promise<void> {
    const [isHeld, isWanted] = await Promise.all([
      succeeds(utimes(this.#claim, new Date(), new Date())),
      succeeds(unlink(this.#wanted)),
    ]);
    if (!isHeld || isWanted) await requestRelease();
  }
}

let machine: string | undefined;

/** The same for all processes that can see each other's pids. Containers on one machine cannot. */
function machineId(): string {
  try {
    machine ??= digest(readFileSync('/proc/sys/kernel/random/boot_id', 'utf8') + readlinkSync('/proc/self/ns/pid'));
  } catch {
    machine = digest(hostname());
  }
  return machine;
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

function succeeds(operation: Promise<void>): Promise<boolean> {
  return operation.then(
    () => true,
    () => false,
  );
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
