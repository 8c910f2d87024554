import { setTimeout as sleep } from 'node:timers/promises';
import { ComponentStatus } from '../../protocol/registry.ts';
import { LOOPBACK } from '../../protocol/service.ts';
import { CallError } from './call-error.ts';
import { describeNotRunning, requireComponent } from './target.ts';

const CONNECT_TIMEOUT_MS = 1000;

/** Resolves once the component is running and, if it has a port, accepts connections. Times are in milliseconds. */
export async function waitForComponentRunning(name: string, timeout = 30_000, interval = 250): Promise<true> {
  const deadline = performance.now() + timeout;
  for (;;) {
    const component = requireComponent(name);
    const isRunning = component.status === ComponentStatus.running;
    if (isRunning && (!component.port || (await isListening(component.port)))) return true;

    const remaining = deadline - performance.now();
    if (!(remaining > 0)) {
      const state = isRunning
        ? `Component "${name}" does not listen on port ${component.port}.`
        : describeNotRunning(name, component);
      throw new CallError('ERR_COMPONENT_NOT_RUNNING', `Gave up waiting after ${timeout} ms. ${state}`);
    }
    await sleep(Math.min(interval, remaining));
  }
}

function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = process.getBuiltinModule('node:net').connect({ host: LOOPBACK, port, timeout: CONNECT_TIMEOUT_MS });
    const finish = (isOpen: boolean) => (): void => {
      socket.destroy();
      resolve(isOpen);
    };
    socket.on('connect', finish(true)).on('error', finish(false)).on('timeout', finish(false));
  });
}
