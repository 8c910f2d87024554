// The resident memory of process groups.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';

/** So many processes are read before the gateway gets its turn again. */
const BATCH = 32;
const PS_TIMEOUT_MS = 5000;

type Usage = [group: number, kilobytes: number];

/** Bytes by group id. A group that has ended, or that the system tells nothing of, is left out. */
export async function groupMemory(groups: number[], platform = process.platform): Promise<Map<number, number>> {
  const bytes = new Map<number, number>();
  if (groups.length === 0) return bytes;
  const usages = await (platform === 'linux' ? fromProc(groups) : fromPs()).catch(() => []);
  for (const [group, kilobytes] of usages) {
    if (groups.includes(group) && kilobytes > 0) bytes.set(group, (bytes.get(group) ?? 0) + kilobytes * 1024);
  }
  return bytes;
}

/** Small container images have no `ps`. */
async function fromProc(groups: number[]): Promise<Usage[]> {
  const usages: Usage[] = [];
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  for (const [index, pid] of pids.entries()) {
    if (index % BATCH === BATCH - 1) await nextTurn();
    const stat = readOrEmpty(`/proc/${pid}/stat`);
    // State, parent and group follow the command's name, which may hold spaces and brackets of its own.
    const group = Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ', 3)[2]);
    if (!groups.includes(group)) continue;
    usages.push([group, Number(/^VmRSS:\s*(\d+)/m.exec(readOrEmpty(`/proc/${pid}/status`))?.[1])]);
  }
  return usages;
}

async function fromPs(): Promise<Usage[]> {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pgid=', '-o', 'rss='], { timeout: PS_TIMEOUT_MS });
  return stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number) as Usage);
}

/** A process may end between the listing and the reading. */
function readOrEmpty(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
