/** A text, or one for each locale. */
export type Localized = string | Record<string, string>;

export interface NavigationItem {
  title: Localized;
  id?: string;
  link?: Localized;
  description?: Localized;
  icon?: string;
  /** The name or DID of the component that this item leads to. */
  component?: string;
  section?: string[];
  role?: string[];
  visible?: boolean;
  private?: boolean;
  items?: NavigationItem[];
}

export interface SettingDeclaration {
  name: string;
  description: string;
  default: string;
  required: boolean;
  secure: boolean;
  shared?: boolean;
  validation?: string;
}

export interface InterfaceDeclaration {
  type: string;
  name: string;
  path: string;
  prefix: string;
  protocol: string;
  /** The variable that carries the port. */
  port: string | { internal: string; external: number };
  pageGroups?: string[];
  services?: { name: string; config?: Record<string, unknown> }[];
}

export type HookName =
  'preInstall' | 'postInstall' | 'preFlight' | 'preStart' | 'postStart' | 'preStop' | 'preConfig' | 'preUninstall';

/** Where a component's files are. One of `path`, `package`, `builtin`, `url` and `name` (in a store) is set. */
export interface Source {
  path?: string;
  package?: string;
  builtin?: string;
  url?: string | string[];
  store?: string;
  name?: string;
  version?: string;
}

export interface ComponentEntry {
  source: Source;
  name?: string;
  title?: string;
  description?: string;
  mountPoint?: string;
  required?: boolean;
}

export interface Engine {
  interpreter: 'node' | 'bun' | 'binary' | 'blocklet';
  platform?: string;
  /** The file to run or, for the interpreter `blocklet`, the component that answers for this one. */
  source?: string | Source;
  args: string[];
}

export interface Person {
  name?: string;
  email?: string;
  url?: string;
}

/** A `blocklet.yml` with legacy spellings replaced and defaults filled in. It keeps the descriptive fields too. */
export interface Manifest {
  did: string;
  name: string;
  version: string;
  title?: string;
  description: string;
  logo?: string;
  group?: string;
  main?: string;
  author?: Person;
  engine?: Engine | Engine[];
  docker?: Record<string, unknown>;
  components: ComponentEntry[];
  resource?: {
    types?: { type: string; description?: string }[];
    /** `did` is the consumer's. */
    bundles?: { did: string; type: string; public?: boolean }[];
  };
  interfaces: InterfaceDeclaration[];
  environments: SettingDeclaration[];
  events: { type: string; description: string }[];
  navigation: NavigationItem[];
  theme?: { background?: string | Record<string, string> };
  copyright?: { owner?: string; year?: string | number };
  capabilities: Record<string, boolean | string | undefined>;
  scripts: Partial<Record<HookName | 'dev', string>>;
  /** In seconds. */
  timeout: { start: number; script: number };
  watch?: { ignore: string[] };
}
