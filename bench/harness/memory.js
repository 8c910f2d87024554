import { readFileSync } from 'node:fs';

/**
 * In millions of bytes. Linux only.
 * @param {number} pid
 */
export function residentMegabytes(pid) {
  return (Number(/VmRSS:\s*(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
}

/**
 * Resident memory at its highest while `work` runs, sampled every 10 ms.
 * @param {number} pid
 * @param {() => Promise<unknown>} work
 */
export async function peakMegabytes(pid, work) {
  let peak = 0;
  const done = work().then(() => true);
  do peak = Math.max(peak, residentMegabytes(pid));
  while (!(await Promise.race([done, new Promise((resolve) => setTimeout(resolve, 10))])));
  return Math.max(peak, residentMegabytes(pid));
}
