import { subscribe } from 'node:diagnostics_channel';
import type { ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { DRAIN_FD, DRAIN_VARIABLE } from '../protocol/drain.ts';

// Long enough for a request that was sent just before the registry changed to arrive.
const QUIET_MS = 50;

/** Tells the host, when it asks, that this process has no HTTP request left in flight. */
export function answerDrain(): void {
  if (!process.env[DRAIN_VARIABLE]) return;
  // Processes that this one starts inherit the variables but not the pipe.
  delete process.env[DRAIN_VARIABLE];

  let inFlight = 0;
  let started = 0;
  const countEnd = (): void => void inFlight--;
  subscribe('http.server.request.start', (message) => {
    inFlight++;
    started++;
    (message as { response: ServerResponse }).response.on('close', countEnd);
  });

  const pipe = new Socket({ fd: DRAIN_FD }).unref();
  pipe.on('error', () => {});
  pipe.once('data', () => {
    let startedBefore = started;
    const timer = setInterval(() => {
      const isIdle = inFlight === 0 && started === startedBefore;
      startedBefore = started;
      if (!isIdle) return;
      clearInterval(timer);
      pipe.write('.');
    }, QUIET_MS).unref();
  });
}
