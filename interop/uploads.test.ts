import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { initLocalStorageServer } from '../src/files/index.ts';
import { statusAt } from '../test/support/apps.ts';
import { tempFolder } from '../test/support/folders.ts';
import { begin, hashOf, named, offsetAt, patch, serve, tusUpload, visibleIn } from '../test/support/uploads.ts';
import { guardIn } from './support/guard.ts';

const EXIF = Buffer.from('ffe1001045786966000049492a0008000000', 'hex');
const JFIF = Buffer.from('ffd8ffe000104a46494600010100000100010000', 'hex');
const JPEG = Buffer.concat([JFIF, EXIF, Buffer.from('ffda0002', 'hex'), Buffer.alloc(99, 1)]);

async function startPublished(path: string) {
  const child = fork(new URL('components/published-uploader.cjs', import.meta.url), [path], {
    execArgv: [],
    env: { ...process.env, ...guardIn(tempFolder()).env },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [port] = await once(child, 'message');
  return { endpoint: `http://127.0.0.1:${port}/uploads`, stop: () => child.kill('SIGKILL') && once(child, 'close') };
}

const asUploader = (id: string) => ({ 'x-uploader-file-name': id, 'x-uploader-base-url': '/uploads' });

test('a folder that the published package has written is served and resumed', async () => {
  const path = tempFolder();
  const [whole, partial] = [randomBytes(50_000), randomBytes(90_000)];
  const published = await startPublished(path);
  const send = async (id: string, size: number, bytes: Buffer, metadata: Record<string, string>) =>
    patch(await begin(published.endpoint, size, { ...asUploader(id), ...metadata }), 0, bytes, asUploader(id));
  await send('whole.bin', whole.length, whole, named('报告.bin'));
  await send('photo.jpg', JPEG.length, JPEG, { 'upload-metadata': `filetype ${btoa('image/jpeg')}` });
  await send('part.bin', partial.length, partial.subarray(0, 30_000), named('b.bin'));
  await published.stop();
  const stripped = readFileSync(join(path, 'photo.jpg'));
  expect(stripped.length).toBeLessThan(JPEG.length);

  const onUploadFinish = vi.fn((_req, _res, { id, metadata }) => ({ id, name: metadata.filename }));
  const server = initLocalStorageServer({ path, onUploadFinish });
  onTestFinished(server.close);
  const origin = await serve(server.handle);
  const hashAt = async (id: string) => hashOf(await (await fetch(`${origin}/${id}`)).arrayBuffer());
  for (const id of ['part.bin', 'whole.bin.json']) expect(await statusAt(`${origin}/${id}`)).toBe(404);
  expect(await offsetAt(`${origin}/part.bin`)).toBe(30_000);
  const { body } = await tusUpload(partial, { uploadUrl: `${origin}/part.bin` });
  expect(JSON.parse(body)).toEqual({ id: 'part.bin', name: 'b.bin' });

  expect(await server.cleanUpExpiredUploads()).toBe(0);
  const hashes = await Promise.all(['whole.bin', 'photo.jpg', 'part.bin'].map(hashAt));
  expect(hashes).toEqual([whole, stripped, partial].map(hashOf));
  const download = await fetch(`${origin}/whole.bin`, { method: 'HEAD' });
  expect(download.headers.get('content-disposition')).toContain(encodeURIComponent('报告.bin'));
  expect(await offsetAt(`${origin}/photo.jpg`)).toBe(JPEG.length);
  expect(onUploadFinish).toHaveBeenCalledOnce();

  await server.delete('whole.bin');
  expect(visibleIn(path).sort()).toEqual(['part.bin', 'photo.jpg', 'photo.jpg.json']);
});
