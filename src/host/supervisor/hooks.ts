import type { Component } from '../../manifest/app.ts';
import type { HookName } from '../../manifest/manifest.ts';
import type { ComponentContext } from './context.ts';
import { Failure } from './failure.ts';
import { type Command, describeExit, ProcessGroup, shellCommand } from './process-group.ts';
import { within } from './within.ts';

const GRACE_MS = 2000;

export interface ScriptOptions {
  signal?: AbortSignal;
  /** Settings that the script should see in place of the stored ones. */
  overrides?: Record<string, string>;
}

/** Runs a hook, if the manifest has it. Rejects with a `Failure` unless it exits with 0 in time. */
export async function runHook(
  context: ComponentContext,
  component: Component,
  hook: HookName,
  options: ScriptOptions = {},
): Promise<void> {
  const script = component.manifest.scripts[hook];
  if (!script) return;
  const hookName = hook.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  await runScript(context, component, { ...shellCommand(script), label: `${hook} hook`, hookName }, options);
}

export async function runScript(
  context: ComponentContext,
  component: Component,
  script: Command & { label: string; hookName: string },
  { signal, overrides }: ScriptOptions,
): Promise<void> {
  signal?.throwIfAborted();
  const appKey = context.data.keys.app.key.hex;
  const env = {
    ...context.variablesOf(component, overrides),
    BLOCKLET_HOOK_NAME: script.hookName,
    BLOCKLET_APP_SK: appKey,
    BLOCKLET_APP_PSK: appKey,
  };
  const output = context.logs.outputOf(component);
  const seconds = component.manifest.timeout.script;

  context.logs.debug(`${component.name}: running its ${script.label}`);
  const group = new ProcessGroup(script, { cwd: component.dir, env, output });
  const exit = await within(seconds * 1000, group.exited, signal);
  await group.stop(GRACE_MS);
  if (exit?.code === 0) return;

  signal?.throwIfAborted();
  const outcome = exit ? describeExit(exit) : `did not finish within ${seconds} s`;
  const cure = exit ? undefined : `Make it quicker, or raise timeout.script in ${component.manifestFile}.`;
  throw new Failure(component, `its ${script.label} ${outcome}`, { cure, exit, stderr: output.errorTail });
}
