// The shapes inside a manifest. Their descriptions are what editors show, through the JSON Schema.
import { z } from 'zod';

/** Older names of an object's fields, beside the dashed and snake-case spellings that every field has. */
export const formerNames = z.registry<Record<string, string>>();

function renamed<T extends z.ZodObject>(schema: T, names: Record<string, string>): T {
  formerNames.add(schema, names);
  return schema;
}

export const text = (description: string): z.ZodString => z.string().trim().describe(description);
export const flag = (description: string): z.ZodOptional<z.ZodBoolean> => z.boolean().describe(description).optional();
export const texts = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string().trim()).describe(description).optional();

/** Text that YAML may take for a number or a boolean. It is read as it is spelled. */
export const literal = z.string().meta({ type: ['string', 'number', 'boolean'] });

const localized = z.union([z.string(), z.record(z.string(), z.string())]);

export const person = z.union([
  text('Name <mail> (url)'),
  renamed(z.object({ name: z.string(), email: z.string(), url: z.string() }).partial(), { mail: 'email', web: 'url' }),
]);

const source = z
  .object({
    path: text('A folder, absolute or relative to this file.').min(1),
    package: text('A package in node_modules.').min(1),
    builtin: text('A component that comes with Blockyard: billing.').min(1),
    store: text('A store. Nothing is downloaded: the component must be in components/<name>.'),
    name: text('The name or DID in the store.').min(1),
    url: z
      .union([z.string(), z.array(z.string())])
      .describe('Not downloaded: the component must be in components/<name>.'),
    version: literal.describe('The version wanted from the store or URL. Not checked.'),
  })
  .partial();

export const componentEntry = z.object({
  name: text('What the app calls the component. Default: its own name.').optional(),
  source: source.describe('Where the component is: path, package, builtin, url, or store with name.'),
  mountPoint: text('The URL path that it answers under. Default: its title as a slug.').optional(),
  required: flag(
    'true: it must run before this one starts. false: it may be absent. Unset: only a store or url source may be absent.',
  ),
  title: text("Replaces the component's own title.").optional(),
  description: text('Shown while the component is absent.').optional(),
});

export const engine = z.object({
  interpreter: z.enum(['node', 'bun', 'binary', 'blocklet']).describe('What runs the component.').default('node'),
  platform: text('The system that this engine is for, such as linux or darwin.').optional(),
  source: z
    .union([z.string().trim(), source])
    .describe('The file to run or, with the interpreter blocklet, the component that answers for this one.')
    .optional(),
  args: z.array(literal).describe('Arguments after the file.').default([]),
});

const service = z.looseObject({
  name: text('The only known service is auth.'),
  config: z.record(z.string(), z.unknown()).describe('Who may use the interface.').default({}),
});

export const interfaceDeclaration = z.object({
  type: text('The gateway serves the interface of type web.').toLowerCase().default('web'),
  name: text('A name for the interface.').default('publicUrl'),
  path: text('Where the component serves it.').default('/'),
  prefix: text("The mount point that the component is built for, or '*' for any.").default('*'),
  protocol: text('Such as http or tcp.').toLowerCase().default('http'),
  port: z
    .union([z.string().toUpperCase(), z.object({ internal: z.string().toUpperCase(), external: z.number() })])
    .describe('The variable that carries the port.')
    .default('BLOCKLET_PORT'),
  proxyBehavior: text('service or direct.').default('service'),
  services: z.array(service).describe('Host services in front of the interface.').optional(),
  pageGroups: texts('Names of groups of pages.'),
  cacheable: texts('Paths that a proxy may cache.'),
  endpoints: z.unknown().optional(),
  containerPort: z.unknown().optional(),
  hostIP: z.unknown().optional(),
});

export const setting = z.object({
  name: text('The environment variable.').regex(/^\w+$/, 'Use only letters, digits and "_".'),
  description: text('What the setting is for.').default(''),
  default: literal.describe('The value until one is set.').default(''),
  required: flag('The component does not start without a value.').default(false),
  secure: flag('A secret: hidden in logs, and never sent to browsers.').default(false),
  shared: flag('true offers the value to the other components; false keeps it from browsers.'),
  validation: z.string().describe('What a new value must match: ^pattern or /pattern/flags.').optional(),
});

const navigationFields = {
  title: localized.describe('A text, or one for each locale.'),
  id: text('Identifies the item.').optional(),
  link: localized.describe("A path under the component's mount point, or a URL; or one for each locale.").optional(),
  description: localized.describe('A text, or one for each locale.').optional(),
  icon: text('An Iconify name or an image URL.').optional(),
  component: text('The name or DID of the component that the item leads to.').optional(),
  section: texts(
    'header (default), footer, bottom, social, dashboard, sessionManager, userCenter or bottomNavigation.',
  ),
  role: texts('The roles that see the item.'),
  visible: flag('false leaves the item out.'),
  private: flag("Hidden on other people's profiles."),
};

const navigationLeaf = renamed(z.object(navigationFields), { child: 'component' });

export const navigationItem = renamed(
  z.object({ ...navigationFields, items: z.array(navigationLeaf).describe('A submenu.').optional() }),
  { child: 'component' },
);

export const resource = z.object({
  types: z
    .array(z.object({ type: z.string().trim(), description: z.string().optional() }))
    .describe('The kinds of bundle that this component accepts.')
    .optional(),
  bundles: z
    .array(
      z.object({
        did: text('The DID or name of the component that the bundle is for.').min(1),
        type: text("The kind of bundle. Its files are in resources/<consumer's DID>/<type>.").regex(
          /^(?!\.\.?$)[^/\\]+$/,
          'Use a plain folder name.',
        ),
        public: flag('Passed on to the consumer.'),
      }),
    )
    .describe('The bundles of files that this component provides.')
    .optional(),
  exportApi: z.string().optional(),
});
