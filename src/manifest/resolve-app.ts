import { join } from 'node:path';
import type { App, AppChanges, Component, Mode } from './app.ts';
import { delegateOf } from './engine.ts';
import { statOf } from './manifest-file.ts';
import { findMembers, type Listing, type Member } from './members.ts';
import { Placer } from './placement.ts';
import { Findings } from './problem.ts';
import { runtimeOf, servesRequests } from './runtime.ts';
import { startOrder } from './start-order.ts';

export interface ResolveOptions {
  changes?: AppChanges;
  mode?: Mode;
}

/** Turns the manifest in `dir` and all that it lists into a flat app. Throws a ManifestError with its errors. */
export function resolveApp(dir: string, options: ResolveOptions = {}): App {
  const { changes = { added: [], removed: [] }, mode = 'production' } = options;
  const findings = new Findings();
  const { root, members, offered } = findMembers(dir, changes, findings);
  const ordered = startOrder(members, findings);
  const placer = new Placer(root, findings);

  const components = new Map<Member, Component>();
  for (const member of members) {
    const { manifest, lines } = member;
    if (member === root && !root.added && changes.removed.includes(manifest.did)) continue;
    const runtime = runtimeOf(member, mode, findings);
    const resources = resourcesOf(member, findings);
    // A root whose engine is missing stays in, so that the loss is reported.
    const isBare = runtime.kind === 'none' && !delegateOf(manifest) && !manifest.resource?.bundles?.length;
    if (member === root && isBare) continue;
    const placement = placer.place(member, servesRequests(runtime));
    const files = { dir: member.dir, manifestFile: member.file, manifest, lines };
    components.set(member, { did: manifest.did, ...placement, ...files, after: [], requires: [], runtime, resources });
  }
  for (const [member, component] of components) {
    const earlier = member.lists.filter(
      (listing) => ordered.indexOf(listing.member ?? member) < ordered.indexOf(member),
    );
    component.after = didsOf(earlier, components);
    component.requires = didsOf(
      earlier.filter(({ entry }) => entry.required),
      components,
    );
  }

  if (findings.errors.length === 0) checkDelegates(members, components, findings);
  // An app that `component remove` has emptied must still start, or nothing could be added to it again.
  const isIdle = [...components.values()].every(({ runtime }) => runtime.kind === 'none');
  if (isIdle && findings.errors.length === 0 && changes.removed.length === 0) {
    findings.error(
      root,
      'main',
      'The app has nothing to run or serve.',
      'Add "main", or list "components" that have one.',
    );
  }
  if (!components.has(root)) checkAppSettings(root, findings);
  findings.throwErrors();
  return {
    dir: root.dir,
    manifest: root.manifest,
    manifestFile: root.file,
    lines: root.lines,
    components: ordered.flatMap((member) => components.get(member) ?? []),
    offered,
    warnings: findings.warnings,
  };
}

function didsOf(listings: Listing[], components: Map<Member, Component>): string[] {
  return [...new Set(listings.flatMap(({ member }) => (member && components.get(member)?.did) ?? []))];
}

function resourcesOf(member: Member, findings: Findings): Component['resources'] {
  return (member.manifest.resource?.bundles ?? []).flatMap(({ did, type, ...visibility }, index) => {
    const path = join(member.dir, 'resources', did, type);
    if (statOf(path)?.isDirectory()) return { path, ...visibility };
    const message = `The folder ${path} does not exist, so the bundle is left out.`;
    findings.warn(member, `resource.bundles[${index}]`, message, "Put the bundle's files there.");
    return [];
  });
}

function checkDelegates(members: Member[], components: Map<Member, Component>, findings: Findings): void {
  for (const member of members) {
    const engine = delegateOf(member.manifest);
    const runtime = member.delegate && components.get(member.delegate)?.runtime;
    if (!engine || !components.has(member) || (runtime?.kind === 'process' && runtime.listens)) continue;
    const message = `The engine of "${member.manifest.name}" ${runtime ? 'is not a web server' : 'would not be in the app'}.`;
    const cure = runtime
      ? 'Name a component that runs one.'
      : `Keep the engine, or remove "${member.manifest.name}" first.`;
    findings.error(member, `${engine.field}.source`, message, cure);
  }
}

/** A root that is no component has settings only to share them. */
function checkAppSettings(root: Member, findings: Findings): void {
  for (const [index, { name, shared }] of root.manifest.environments.entries()) {
    if (shared !== false) continue;
    const cure = 'Add "shared: true", or declare it in the component that needs it.';
    findings.warn(root, `environments[${index}]`, `${name} is not shared, so it reaches no component.`, cure);
  }
}
