import { z } from 'zod';
import {
  componentEntry,
  engine,
  flag,
  formerNames,
  interfaceDeclaration,
  literal,
  navigationItem,
  person,
  resource,
  setting,
  text,
  texts,
} from './schema-parts.ts';

/** Fields of early manifests that no longer mean anything. They are dropped without a warning. */
export const RETIRED_FIELDS = ['charging', 'publicUrl', 'adminUrl', 'configUrl', 'docUrl'];

/** What stores, bundlers and Blocklet Server use. These are kept as written, and have no effect. */
const INERT_FIELDS = [
  'payment',
  'nftFactory',
  'files',
  'screenshots',
  'videos',
  'logoUrl',
  'gitHash',
  'dist',
  'stats',
  'htmlAst',
  'path',
  'signatures',
  'lastPublishedAt',
  'bundleName',
  'bundleDid',
  'storeId',
  'owner',
  'egress',
];

const seconds = z.number().positive('Use a number above 0.').max(86_400, 'Use at most 86400 seconds.');

const scripts = z.object({
  dev: text('Runs in place of main under `blockyard dev`.'),
  preInstall: text('Runs first when the component is installed or upgraded.'),
  postInstall: text('Runs after preInstall.'),
  preFlight: text('Runs before preStart.'),
  preStart: text('Runs before the component starts.'),
  postStart: text('Runs after the component has started.'),
  preStop: text('Runs before the component stops.'),
  preConfig: text('Runs before a setting changes.'),
  preUninstall: text('Runs before the component is removed.'),
  preDeploy: text('Has no effect.'),
  e2eDev: text('Has no effect.'),
});

const capabilities = z.object({
  navigation: flag("false keeps this component's items out of the app's menus.").default(true),
  clusterMode: z.boolean().optional(),
  component: z.boolean().optional(),
  singleton: z.boolean().optional(),
  sitemap: z.boolean().optional(),
  mcp: z.boolean().optional(),
  serverless: z.boolean().optional(),
  didSpace: z.string().optional(),
});

const event = z.object({
  type: text('Such as post.published.').regex(
    /^(?!blocklet\.)\S{1,256}$/,
    'Use a name without spaces, such as post.published, that does not start with "blocklet.".',
  ),
  description: text('When the event is published.').default(''),
});

const known = z.object({
  name: text('The name of the component or app. Default: its DID.').optional(),
  did: text('Its lasting identity. Default: derived from the name.').optional(),
  version: literal.describe('A semantic version, such as 1.2.0. Default: 1.0.0.').optional(),
  title: text('The name that people see.').optional(),
  description: text('What it does, in a sentence.').optional(),
  logo: text('An image in the folder.').optional(),
  group: z
    .enum(['dapp', 'static', 'gateway', 'pack'])
    .describe('dapp: a process. static: a folder of files. pack and gateway: nothing runs. Default: follows from main.')
    .optional(),
  main: text('The file to run, or the folder to serve.').optional(),
  engine: z
    .union([engine, z.array(engine)])
    .describe('What runs it, or one engine for each platform.')
    .optional(),
  interfaces: z.array(interfaceDeclaration).describe('What it listens for. Default: web requests.').default([]),
  components: z.array(componentEntry).describe('The components that it needs.').default([]),
  environments: z.array(setting).describe('Its settings, which arrive as environment variables.').default([]),
  scripts: scripts.partial().describe('Shell commands, run in its folder.').default({}),
  timeout: z
    .object({
      start: seconds.describe('Seconds until it must be ready.').default(60),
      script: seconds.describe('Seconds for each hook or migration.').default(120),
    })
    .describe('Time limits.')
    .prefault({}),
  watch: z
    .object({
      ignore: z.array(z.string().min(1)).describe('Files, folders or globs whose changes need no restart.').default([]),
    })
    .describe('What `blockyard dev` watches.')
    .optional(),
  resource: resource.describe('Bundles of files that it provides or accepts.').optional(),
  events: z.array(event).describe('The events that it publishes.').default([]),
  navigation: z.array(navigationItem).describe("Its items in the app's menus.").default([]),
  capabilities: capabilities.describe('What it takes part in.').optional(),
  theme: z
    .object({ background: z.union([z.string(), z.record(z.string(), z.string())]).optional() })
    .describe('A background, or one each for header, footer and default.')
    .optional(),
  copyright: z
    .object({ owner: z.string(), year: z.union([z.number(), z.string()]) })
    .partial()
    .describe('Shown in the footer.')
    .optional(),
  author: person.describe('Who wrote it.').optional(),
  contributors: z.array(person).describe('Who helped.').optional(),
  maintainers: z.array(person).describe('Who looks after it.').optional(),
  license: text('Such as Apache-2.0.').optional(),
  homepage: text('A URL.').optional(),
  documentation: text('A URL.').optional(),
  community: text('A URL.').optional(),
  support: text('A URL or mail address.').optional(),
  repository: z
    .union([z.string(), z.object({ type: z.string(), url: z.string(), directory: z.string() }).partial()])
    .describe('Where the source is.')
    .optional(),
  keywords: texts('Search words.'),
  tags: texts('Search words.'),
  specVersion: literal.describe('The version of the manifest format. Not checked.').optional(),
  requirements: z.record(z.string(), z.unknown()).describe('What it asks of the machine. Not checked.').optional(),
  docker: z.record(z.string(), z.unknown()).describe('Not used: Blockyard starts no containers.').optional(),
});

const inert = z.unknown().describe('Has no effect in Blockyard.').optional();

export const manifestSchema: typeof known = known.extend(
  Object.fromEntries(INERT_FIELDS.map((name) => [name, inert])) as Record<never, never>,
);
formerNames.add(manifestSchema, { children: 'components' });

/** A manifest of the right shape, before the rules between its fields are applied. */
export type ManifestFields = z.output<typeof manifestSchema>;
