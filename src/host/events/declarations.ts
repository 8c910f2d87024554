import { statSync } from 'node:fs';
import type { Component } from '../../manifest/app.ts';
import { readManifest } from '../../manifest/read-manifest.ts';
import { EventError } from '../../protocol/event-check.ts';

/**
 * The types that one component may publish. During an upgrade two of its versions run at once, and the host's
 * definition is that of only one, so the manifest on disk and the one just replaced count too.
 */
export class Declarations {
  readonly #graceMs: number;
  #component: Component;
  #types: Set<string>;
  #replaced: { types: Set<string>; until: number } | undefined;
  #onDisk: { types: Set<string>; changedAt: number } | undefined;

  /** @param graceMs How long a replaced process may live on. */
  constructor(component: Component, graceMs: number) {
    this.#graceMs = graceMs;
    this.#component = component;
    this.#types = typesOf(component);
  }

  update(component: Component): void {
    if (component === this.#component) return;
    this.#replaced = { types: this.#types, until: performance.now() + this.#graceMs };
    this.#component = component;
    this.#types = typesOf(component);
  }

  /** Throws an `EventError` for a type that is not declared. */
  check(type: string): void {
    if (this.#types.has(type)) return;
    if (this.#replaced?.types.has(type) && performance.now() < this.#replaced.until) return;
    if (this.#typesOnDisk()?.has(type)) return;
    const { name, manifestFile } = this.#component;
    const declared = [...this.#types].join(', ') || 'none';
    const message = `${name} cannot publish ${type}, which it does not declare. Add it under "events" in ${manifestFile}. It declares: ${declared}.`;
    throw new EventError(message, 'undeclared_event');
  }

  #typesOnDisk(): Set<string> | undefined {
    const { manifestFile } = this.#component;
    try {
      const changedAt = statSync(manifestFile).ctimeMs;
      if (changedAt === this.#onDisk?.changedAt) return this.#onDisk.types;
      // Set first, so that a faulty manifest is not read again for every event.
      this.#onDisk = { types: new Set(), changedAt };
      this.#onDisk.types = typesOf(readManifest(manifestFile));
      return this.#onDisk.types;
    } catch {
      return undefined;
    }
  }
}

function typesOf({ manifest }: Pick<Component, 'manifest'>): Set<string> {
  return new Set(manifest.events.map(({ type }) => type));
}
