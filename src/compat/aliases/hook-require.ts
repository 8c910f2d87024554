import { aliasAfter, explainMissing } from './alias.ts';

const Module = process.getBuiltinModule('node:module');

type ResolveFilename = (request: string, parent?: { filename?: string | null }, ...rest: unknown[]) => string;

/** Wraps the resolver behind `require` and `require.resolve`, which the public hooks do not reach on every Node. */
export function hookRequire(): void {
  const loader = Module as unknown as { _resolveFilename: ResolveFilename };
  const resolveFilename = loader._resolveFilename.bind(Module);

  loader._resolveFilename = (request, parent, ...rest) => {
    try {
      return resolveFilename(request, parent, ...rest);
    } catch (error) {
      const alias = aliasAfter(error, request, parent?.filename ?? undefined);
      try {
        return Module.createRequire(alias.importer).resolve(alias.specifier);
      } catch (aliasError) {
        throw explainMissing(aliasError, request, 'MODULE_NOT_FOUND');
      }
    }
  };
}
