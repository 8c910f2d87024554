import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** The most that a process has had resident so far, in MB. */
export function peakMemoryOf(pid: number) {
  return megabytesOf(pid, 'VmHWM');
}

function megabytesOf(pid: number, field: string) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Math.round(Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024);
}

/** What a process holds at this moment, from Linux's /proc. */
export function usageOf(pid: number) {
  const memory = megabytesOf(pid, 'VmRSS');
  const handles = readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return []; // It was closed meanwhile.
    }
  });
  const sockets = handles.filter((target) => target.startsWith('socket:')).length;
  return { memory, sockets, files: handles.length - sockets };
}
