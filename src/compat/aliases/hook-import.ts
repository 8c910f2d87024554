import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { aliasAfter, explainMissing } from './alias.ts';

const Module = process.getBuiltinModule('node:module');

type Resolve<Result> = (specifier: string, context: ResolveHookContext) => Result;

export function hookImport(): void {
  const { registerHooks } = Module as { registerHooks?: (hooks: { resolve: typeof resolveSync }) => void };
  if (registerHooks) registerHooks({ resolve: resolveSync });
  // Before Node 22.15, hooks need a thread of their own, which loads this file and calls `resolve`.
  else if (!isLoaderThread()) Module.register(import.meta.url);
}

export async function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: Resolve<Promise<ResolveFnOutput>>,
): Promise<ResolveFnOutput> {
  try {
    return await next(specifier, context);
  } catch (error) {
    const alias = aliasAfter(error, specifier, context.parentURL);
    return next(alias.specifier, { ...context, parentURL: alias.importer }).catch((aliasError: unknown) => {
      throw explainMissing(aliasError, specifier, 'ERR_MODULE_NOT_FOUND');
    });
  }
}

function resolveSync(specifier: string, context: ResolveHookContext, next: Resolve<ResolveFnOutput>): ResolveFnOutput {
  try {
    return next(specifier, context);
  } catch (error) {
    // This code comes from `require`, which has tried the alias already.
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') throw error;
    const alias = aliasAfter(error, specifier, context.parentURL);
    try {
      return next(alias.specifier, { ...context, parentURL: alias.importer });
    } catch (aliasError) {
      throw explainMissing(aliasError, specifier, 'ERR_MODULE_NOT_FOUND');
    }
  }
}

/** That thread runs `--require` preloads too. Unlike an ordinary worker, it has no port to its parent. */
function isLoaderThread(): boolean {
  const { isMainThread, parentPort } = process.getBuiltinModule('node:worker_threads');
  return !isMainThread && !parentPort;
}
