// An upload server for the folder UPLOADS: ours, bare @tus/server, or that with a flush before its last answer.
import { open } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';

const { SUBJECT, UPLOADS: directory = '', BLOCKLET_PORT } = process.env;

/** @returns {Promise<import('node:http').RequestListener>} */
async function uploadHandler() {
  if (SUBJECT === 'blockyard') {
    const { initLocalStorageServer } = await import('../../dist/files/index.js');
    return initLocalStorageServer({ path: directory, onUploadFinish: (_req, _res, { id }) => ({ id }) }).handle;
  }
  const [{ Server }, { FileStore }] = await Promise.all([import('@tus/server'), import('@tus/file-store')]);
  const server = new Server({
    path: '/uploads',
    datastore: new FileStore({ directory }),
    async onUploadFinish(_req, { id }) {
      if (SUBJECT === 'flushing') {
        const file = await open(join(directory, id), 'r+');
        await file.datasync().finally(() => file.close());
      }
      return {};
    },
  });
  return (req, res) => server.handle(req, res);
}

const handle = await uploadHandler();
createServer((req, res) => (req.url === '/' ? res.end() : handle(req, res))).listen(Number(BLOCKLET_PORT), '127.0.0.1');
