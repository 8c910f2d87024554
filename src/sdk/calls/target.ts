import { ComponentStatus } from '../../protocol/registry.ts';
import type { Component } from '../state/app-files.ts';
import { currentComponents, findComponent } from '../state/components.ts';
import { CallError } from './call-error.ts';

export function requireComponent(name: string): Component {
  const component = findComponent(name);
  if (component) return component;
  const known = currentComponents().map((other) => other.alias ?? other.name ?? other.did);
  const hint =
    known.length > 0
      ? `It has: ${known.join(', ')}.`
      : 'None are known: run under "blockyard start", or list them in BLOCKLET_MOUNT_POINTS.';
  throw new CallError('ERR_COMPONENT_NOT_FOUND', `The app has no component "${name}". ${hint}`);
}

/** Where the component listens at this moment. */
export function portOf(name: string): number {
  const component = requireComponent(name);
  const isRunning = component.status === ComponentStatus.running;
  // A starting component may listen before the host has noticed.
  if (component.port && (isRunning || component.status === ComponentStatus.starting)) return component.port;
  if (!isRunning) throw new CallError('ERR_COMPONENT_NOT_RUNNING', describeNotRunning(name, component));
  const message = `Component "${name}" has no process to call: it only holds files. Use getResources or its public URL.`;
  throw new CallError('ERR_COMPONENT_NO_PORT', message);
}

export function describeNotRunning(name: string, component: Component): string {
  const status = Object.entries(ComponentStatus).find(([, code]) => code === component.status)?.[0];
  return `Component "${name}" is not running (status: ${status ?? component.status}). See "blockyard status".`;
}
