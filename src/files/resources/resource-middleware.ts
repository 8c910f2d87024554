// What both middlewares do with a request. The disk is asked each time, so a file is served before it is reported.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { sep } from 'node:path';
import type { Found } from '../server/find-inside.ts';
import { findPublic, namesIn } from '../server/public-path.ts';
import { type SendOptions, sendFile } from '../server/send-file.ts';
import type { NameFilter } from './name-filter.ts';
import { isUploadInternal } from './upload-internals.ts';

export type ResourceMiddleware<Res = ServerResponse> = (
  req: IncomingMessage,
  res: Res,
  next: (error?: unknown) => void,
) => void;

/** A folder to serve, which need not exist. */
export interface Root {
  path: string;
  filter: NameFilter;
  sendOptions: SendOptions;
}

/** Resolves to false if it has sent nothing. */
type Serve = (req: IncomingMessage, res: ServerResponse, names: string[]) => Promise<boolean>;

/** Passes on every request that is not a GET or HEAD for a file that `serve` has. */
export function resourceMiddleware(serve: Serve): ResourceMiddleware {
  return (req, res, next) => {
    const names = req.method === 'GET' || req.method === 'HEAD' ? fileNamesIn(req.url ?? '') : undefined;
    if (!names) return next();
    serve(req, res, names).then((isSent) => isSent || next(), next);
  };
}

/** Sends the file from the first root that has it. */
export async function serveFrom(
  roots: Root[],
  req: IncomingMessage,
  res: ServerResponse,
  names: string[],
): Promise<boolean> {
  for (const root of roots) {
    const file = findResource(root, names);
    if (file && !(await isUploadInternal(file)) && (await sendFile(req, res, file, root.sendOptions))) return true;
  }
  return false;
}

export function findResource({ path, filter }: Root, names: string[]): Found | undefined {
  const name = names.join(sep);
  if (!filter.admitsFile(name)) return undefined;
  try {
    const found = findPublic(path, names);
    // A link with an admitted name may lead to a file that is not.
    return found?.stats.isFile() && (found.relativePath === name || filter.admitsFile(found.relativePath))
      ? found
      : undefined;
  } catch (error) {
    // One closed folder must not fail every request that only passes through on its way to the app's routes.
    if ((error as NodeJS.ErrnoException).code === 'EACCES') return undefined;
    throw error;
  }
}

function fileNamesIn(url: string): string[] | undefined {
  const mark = url.indexOf('?');
  const path = mark < 0 ? url : url.slice(0, mark);
  return path.endsWith('/') ? undefined : namesIn(path);
}
