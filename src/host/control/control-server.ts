import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage } from 'node:http';
import { HttpError } from '../../http/http-error.ts';
import { listen } from '../../http/listen.ts';
import { readJson } from '../../http/read-json.ts';
import { sendJson } from '../../http/send-json.ts';
import { isSameSecret } from '../../identity/encoding.ts';
import { LOOPBACK } from '../../protocol/service.ts';
import type { DataFolder } from '../data/data-folder.ts';
import { messageOf } from '../host-error.ts';
import { removeControlFile, writeControlFile } from './control-file.ts';
import type { Operations } from './operations.ts';

/** Offers the operations as `POST /<name>` on loopback, to whoever can read the control file. */
export async function openControlPort(
  operations: Operations,
  folder: DataFolder,
  url: string,
): Promise<{ close(): void }> {
  const token = randomBytes(32).toString('base64url');

  async function perform(req: IncomingMessage): Promise<unknown> {
    if (!isSameSecret(req.headers.authorization ?? '', `Bearer ${token}`)) {
      throw new HttpError(
        401,
        'This port is for the blockyard command, which finds its token in the data folder.',
        'unauthorized',
      );
    }
    const name = req.url?.slice(1) ?? '';
    if (req.method !== 'POST' || !Object.hasOwn(operations, name)) {
      throw new HttpError(
        404,
        `The running host has no operation "${name}". Restart it if Blockyard was upgraded.`,
        'not_found',
      );
    }
    return operations[name as keyof Operations]((await readJson(req)) as never);
  }

  const server = createServer((req, res) => {
    perform(req).then(
      (result) => sendJson(res, 200, { result }),
      (error: unknown) => {
        const { status, code } = error instanceof HttpError ? error : { status: 409, code: 'operation_failed' };
        sendJson(res, status, { error: messageOf(error), code });
      },
    );
  });
  const port = await listen(server, 0, LOOPBACK);
  writeControlFile(folder, { pid: process.pid, port, token, url });
  return {
    close() {
      removeControlFile(folder);
      server.close();
    },
  };
}
