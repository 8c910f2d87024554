import type { Agent } from 'node:http';
import { EventError } from '../../../protocol/event-check.ts';
import { EVENTS_PATH, LASTING_OUTAGE } from '../../../protocol/event-wire.ts';
import { LOOPBACK } from '../../../protocol/service.ts';
import type { HostAddress } from './host.ts';

const BUSY_MS = 10;

/** Node unrefs its idle socket, so a publisher keeps no process alive. */
let agent: Agent | undefined;

/** Resolves once the host has stored the events. An `EventError` is its refusal; any other error is worth a retry. */
export function postEvents({ port, headers }: HostAddress, texts: string[], timeoutMs: number): Promise<void> {
  const http = process.getBuiltinModule('node:http');
  agent ??= new http.Agent({ keepAlive: true });
  let timer: NodeJS.Timeout;
  return new Promise<void>((resolve, reject) => {
    const request = http.request({ host: LOOPBACK, port, path: EVENTS_PATH, method: 'POST', headers, agent });
    const dueAt = performance.now() + timeoutMs;
    const giveUp = (): void => void request.destroy(new Error('it did not answer'));
    // A late timer means that this process was busy, and the host is not to blame for that time.
    timer = setTimeout(() => {
      timer = setTimeout(giveUp, performance.now() > dueAt + BUSY_MS ? timeoutMs : 0);
    }, timeoutMs);
    request.on('error', reject).end(Buffer.from(`{"events":[${texts}]}`));
    request.on('response', (response) => {
      let body = '';
      response.setEncoding('utf8').on('error', reject);
      response.on('data', (text: string) => {
        body += text;
      });
      response.on('end', () => (response.statusCode === 200 ? resolve() : reject(errorOf(response.statusCode, body))));
    });
  }).finally(() => clearTimeout(timer));
}

function errorOf(status = 0, body: string): Error {
  const { error = `The host answered ${status} to ${EVENTS_PATH}.`, code = 'refused' } = parse(body);
  if (code === LASTING_OUTAGE) return new EventError(error, 'unavailable');
  return status < 500 ? new EventError(error, code) : new Error(error);
}

function parse(body: string): { error?: string; code?: string } {
  try {
    return Object(JSON.parse(body));
  } catch {
    return {};
  }
}
