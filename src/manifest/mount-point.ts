const RESERVED = ['/.well-known/service', '/.blocklet'];

/** A mount point as requests spell it: a leading slash, no trailing one, composed Unicode, percent-encoded. */
export function normalizeMountPoint(written: string): string {
  return `/${segmentsOf(written).map(encodeURI).join('/')}`;
}

/** Why a component cannot be mounted there, if it cannot. */
export function mountPointFault(written: string): [message: string, cure: string] | undefined {
  const isUnusable = (segment: string): boolean => /^\.\.?$|[/\\?#\p{Cc}\p{Cs}]/u.test(segment);
  if (written.includes('://') || segmentsOf(written).some(isUnusable)) {
    return [
      `${JSON.stringify(written)} is not a plain URL path.`,
      'Write one like /photos, without "..", "?", "#" or "\\".',
    ];
  }
  const path = `${normalizeMountPoint(written).toLowerCase()}/`;
  const reserved = RESERVED.find((prefix) => path.startsWith(`${prefix}/`));
  return reserved
    ? [`${reserved} and the paths under it belong to the host.`, 'Choose another mount point.']
    : undefined;
}

/** The first of the labels that has letters or digits, as a lower-case slug. */
export function defaultMountPoint(labels: string[]): string {
  const slugs = labels.map((label) =>
    label
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.join('-'),
  );
  return normalizeMountPoint(slugs.find(Boolean) ?? '');
}

function segmentsOf(path: string): string[] {
  return path
    .trim()
    .split('/')
    .filter(Boolean)
    .map((segment) => decodeOrKeep(segment).normalize());
}

function decodeOrKeep(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
