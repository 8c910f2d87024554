import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** What a process holds at this moment, from Linux's /proc. */
export function usageOf(pid: number) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const memory = Math.round(Number(/VmRSS:\s+(\d+)/.exec(status)?.[1]) / 1024);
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
