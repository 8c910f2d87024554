import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import { GENERATED } from '../../../test/support/photos/pictures.ts';
import { cleanPhoto } from './clean-photo.ts';

const numRuns = Number(process.env.FUZZ_RUNS ?? 100);

// The numbers that trouble a parser when they land on a length, a count or an offset.
const edges = [
  '00',
  '01',
  'ff',
  '0000',
  'ffff',
  '00000000',
  '00000001',
  '00000008',
  '08000000',
  '7fffffff',
  'ffffffff',
];
const mutation = fc.record({
  kind: fc.constantFrom('write', 'write', 'write', 'write', 'insert', 'delete', 'repeat', 'cut'),
  place: fc.noBias(fc.nat(1_000_000)),
  bytes: fc.oneof(
    fc.constantFrom(...edges).map((hex) => Buffer.from(hex, 'hex')),
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
  ),
});

function mutate(file: Buffer, { kind, place, bytes }) {
  const at = place % (file.length + 1);
  const tail = {
    write: [bytes, file.subarray(at + bytes.length)],
    insert: [bytes, file.subarray(at)],
    delete: [file.subarray(at + bytes.length)],
    repeat: [file.subarray(at >> 1)],
    cut: [],
  }[kind];
  return Buffer.concat([file.subarray(0, at), ...tail]);
}

test.each(Object.entries(GENERATED))('a mutated %s is cleaned for good, or left as it is', async (_, generate) => {
  const original = await generate();
  const path = join(tempFolder(), 'photo');
  await fc.assert(
    fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 4 }), async (mutations) => {
      const mutated = mutations.reduce(mutate, original);
      writeFileSync(path, mutated);
      const { status } = await cleanPhoto(path);
      const once = readFileSync(path);
      expect(once.equals(mutated)).toBe(status !== 'cleaned');
      if (status === 'cleaned') expect(await cleanPhoto(path)).toMatchObject({ status: 'nothing-to-remove' });
    }),
    { numRuns },
  );
});
