import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { clean } from '../../../test/support/photos/inspect.ts';
import { secret } from '../../../test/support/photos/metadata.ts';
import { animatedPng, picture, pngChunk, withChunks } from '../../../test/support/photos/pictures.ts';

const plain = await picture().png().toBuffer();
const caption = pngChunk('tEXt', 'Comment\0', secret('comment'));

test('an animation keeps every frame', async () => {
  expect((await clean(await animatedPng([caption]))).bytes).toEqual(await animatedPng([]));
});

test('a colour profile in a text chunk stays', async () => {
  const profile = pngChunk('zTXt', 'Raw profile type icc\0\0', deflateSync('\nicc\n       2\nabcd\n'));
  expect((await clean(withChunks(plain, [profile, caption]))).bytes).toEqual(withChunks(plain, [profile]));
});

test('a gain map, which is a PNG within the PNG, is cleaned too', async () => {
  const { bytes } = await clean(withChunks(plain, [pngChunk('gdAT', withChunks(plain, [caption]))]));
  expect(bytes).toEqual(withChunks(plain, [pngChunk('gdAT', plain)]));
});

test('text that inflates without end is dropped, and many such chunks meet the limit', async () => {
  const bomb = pngChunk('zTXt', 'Raw profile type exif\0\0', deflateSync(Buffer.alloc(20 * 2 ** 20)));
  expect((await clean(withChunks(plain, [bomb]))).bytes).toEqual(plain);
  expect((await clean(withChunks(plain, Array(50).fill(bomb)))).result.reason).toContain('more than');
});

test('an unknown chunk that the picture needs keeps it whole', async () => {
  expect((await clean(withChunks(plain, [pngChunk('NEWS'), caption]))).result.reason).toContain('NEWS');
});
