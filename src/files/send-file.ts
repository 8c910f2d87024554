import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Found } from './find-inside.ts';

/** Sends a file that the caller has cleared for serving, with ranges and revalidation. Resolves when that has ended. */
export async function sendFile(req: IncomingMessage, res: ServerResponse, { path, stats }: Found): Promise<void> {
  const { default: send } = await import('send');
  if (res.destroyed) return;
  if (!res.hasHeader('cache-control')) res.setHeader('cache-control', 'no-cache');
  res.setHeader('x-content-type-options', 'nosniff');
  // Files from npm packages all share one modification time. The time of the last change cannot be set back.
  res.setHeader('etag', `"${[stats.ino, stats.size, stats.ctimeMs].map((part) => part.toString(36)).join('-')}"`);

  await new Promise<void>((resolve, reject) => {
    res.once('close', resolve);
    send(req, encodeURIComponent(path), { dotfiles: 'allow', index: false })
      .on('error', (error: Error & { status: number }) => {
        // A range or a precondition that cannot be met, or a file that has just been removed.
        if (error.status < 500 && !res.headersSent) res.writeHead(error.status, { 'content-length': 0 }).end();
        else reject(error);
      })
      .pipe(res);
  });
}
