import { HostError } from '../host-error.ts';

interface Named {
  did: string;
  name: string;
  title: string;
  manifest: { name: string };
}

/** By name or DID; failing that, by own name or title in any letter case. */
export function findComponent<T extends Named>(components: readonly T[], query: string): T | undefined {
  const lower = query.toLowerCase();
  return (
    components.find(({ name, did }) => name === query || did === query) ??
    components.find(({ name, title, manifest }) =>
      [name, manifest.name, title].some((text) => text.toLowerCase() === lower),
    )
  );
}

export function getComponent<T extends Named>(components: readonly T[], query: string): T {
  const found = findComponent(components, query);
  if (found) return found;
  const names = components.map(({ name }) => name).join(', ') || 'none';
  throw new HostError(`The app has no component named "${query}". It has: ${names}.`);
}
