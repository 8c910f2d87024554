import { decodePath } from '../../http/decode-path.ts';
import { encodeText } from './request-target.ts';

interface Branch<T> {
  value?: T;
  children: Map<string, Branch<T>>;
}

export interface MountMatch<T> {
  value: T;
  /** The path after the mount point: empty, or starting with a slash. */
  rest: string;
}

/** Finds the longest mount point that a path starts with, by whole segments. */
export class MountTable<T> {
  readonly #root: Branch<T> = { children: new Map() };

  set(mountPoint: string, value: T): this {
    let branch = this.#root;
    for (const segment of mountPoint.split('/').filter(Boolean)) {
      const key = decodePath(segment).normalize();
      const child = branch.children.get(key) ?? { children: new Map() };
      branch.children.set(key, child);
      branch = child;
    }
    branch.value = value;
    return this;
  }

  /** The path is split before it is decoded, so an encoded slash never separates segments. */
  match(path: string): MountMatch<T> | undefined {
    let branch = this.#root;
    let { value } = branch;
    let matchedLength = 0;
    for (let start = 0; start < path.length && branch.children.size > 0; ) {
      const slash = path.indexOf('/', start + 1);
      const end = slash < 0 ? path.length : slash;
      const segment = path.slice(start + 1, end);
      const child = branch.children.get(segment.includes('%') ? decodePath(segment).normalize() : segment);
      if (!child) break;
      if (child.value !== undefined) {
        value = child.value;
        matchedLength = end;
      }
      branch = child;
      start = end;
    }
    return value === undefined ? undefined : { value, rest: path.slice(matchedLength) };
  }
}

/** A mount point as it stands in a URL or a header, without a final slash: `/caf%C3%A9`, or empty for the root. */
export function mountBase(mountPoint: string): string {
  const encode = (segment: string): string => decodePath(segment).replace(/[^\w.~!$&'()*+,;=:@-]+/g, encodeText);
  return mountPoint
    .split('/')
    .filter(Boolean)
    .map((segment) => `/${encode(segment)}`)
    .join('');
}
