import type { Manifest } from './manifest.ts';
import type { FieldLines, Problem } from './problem.ts';

/** How a component answers requests. */
export type Runtime =
  /** `listens` is false for a process that declares interfaces, none of them `web`. */
  | { kind: 'process'; command: string; args: string[]; listens: boolean }
  | { kind: 'static'; root: string }
  /** Another component, named as its engine, answers for it. */
  | { kind: 'delegate'; did: string }
  | { kind: 'none' };

export interface Component {
  did: string;
  /** What the app calls it: the name in its `components` entry, or else its own. Unique in the app. */
  name: string;
  title: string;
  /** Absolute. */
  dir: string;
  manifestFile: string;
  manifest: Manifest;
  lines: FieldLines;
  /** `/b`, `/`, or empty for a component that serves nothing. Percent-encoded, as in a request. */
  mountPoint: string;
  /** The DIDs of the components that get their turn to start before this one. */
  after: string[];
  /** Those of them that it cannot start without: its engine, and the entries with `required: true`. */
  requires: string[];
  runtime: Runtime;
  resources: { path: string; public?: boolean }[];
}

/** An optional component that the app lists but that is not there. */
export interface OfferedComponent {
  name: string;
  title?: string;
  description?: string;
  mountPoint?: string;
}

export interface App {
  /** Absolute. */
  dir: string;
  /** The root manifest. If it has something to run or serve, it is among the components too. */
  manifest: Manifest;
  manifestFile: string;
  lines: FieldLines;
  /** Every component comes after those in its `after`. */
  components: Component[];
  offered: OfferedComponent[];
  warnings: Problem[];
}

/** What `blockyard component add` and `remove` have changed, on top of the manifests. */
export interface AppChanges {
  /** Components that no manifest lists, each by its absolute folder. */
  added: { dir: string; name?: string; mountPoint?: string }[];
  /** The DIDs of listed components to leave out. */
  removed: string[];
}

/** In development, `scripts.dev` runs in place of `main`. */
export type Mode = 'production' | 'development';
