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

/** A `blocklet.yml` with legacy spellings replaced and defaults filled in. */
export interface Manifest {
  did: string;
  name: string;
  version: string;
  title?: string;
  description: string;
  logo?: string;
  group?: string;
  main?: string;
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
}
