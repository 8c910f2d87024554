import type { Engine, Manifest, Source } from './manifest.ts';

/** The published static file server, whose job the host does itself. */
const STATIC_SERVER_DID = 'z2qa2dGC9EmsjB2WJtUcmuRWx43zTwPUZQF7g';

export interface ChosenEngine extends Engine {
  /** Where the manifest declares it. */
  field: string;
}

/** The engine for this platform. Undefined if the manifest has engines for others only. */
export function engineOf({ engine }: Manifest): ChosenEngine | undefined {
  if (!Array.isArray(engine) || engine.length === 0) {
    return { interpreter: 'node', args: [], ...(Array.isArray(engine) ? {} : engine), field: 'engine' };
  }
  const chosen =
    engine.find(({ platform }) => platform === process.platform) ?? engine.find(({ platform }) => !platform);
  return chosen && { ...chosen, field: `engine[${engine.indexOf(chosen)}]` };
}

export function isStaticServer(engine: Engine): boolean {
  return componentSource(engine)?.name === STATIC_SERVER_DID;
}

/** The component that answers for this one, if the manifest names one. */
export function delegateOf(manifest: Manifest): { source: Source; field: string } | undefined {
  const engine = engineOf(manifest);
  if (!engine || isStaticServer(engine) || (manifest.group && manifest.group !== 'dapp')) return undefined;
  const source = componentSource(engine);
  return source && { source, field: engine.field };
}

function componentSource({ interpreter, source }: Engine): Source | undefined {
  if (interpreter !== 'blocklet') return undefined;
  return typeof source === 'string' ? { name: source } : source;
}
