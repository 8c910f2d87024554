import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const PACKAGE = '@uppy/companion';

export type Handler = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;

/** The little that is used of the package, which is an optional peer and so may have no types here. */
export interface CompanionPackage {
  app(options: object): { app: Handler; emitter: NodeJS.EventEmitter };
  socket(server: Server): void;
}

/** Looks in the component's folder first, since the Blockyard that runs it may be installed elsewhere. */
export function loadCompanion(): CompanionPackage {
  for (const from of [join(process.cwd(), 'package.json'), import.meta.url]) {
    const require = createRequire(from);
    try {
      require.resolve(PACKAGE);
    } catch {
      continue;
    }
    return require(PACKAGE);
  }
  throw new Error(`initCompanion needs ${PACKAGE}, which is not installed. Run: npm install ${PACKAGE}@6`);
}
