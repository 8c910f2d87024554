import { describe, expect, test } from 'vitest';
import { endpointOf } from './endpoint.ts';
import { explain } from './engine/replies.ts';
import { describeLimits, toLimits } from './restrictions.ts';
import { formatSize, parseSize } from './sizes.ts';
import { textsFor } from './texts.ts';

describe('sizes', () => {
  test.each([
    ['10MB', 10e6],
    [' 1.5 gb ', 1.5e9],
    ['2 KiB', 2048],
    ['300', 300],
    [7, 7],
    [undefined, null],
  ])('%j is %j bytes', (size, bytes) => expect(parseSize(size, 'maxFileSize')).toBe(bytes));

  test.each(['', 'ten MB', '-1 MB', '1,5 MB'])('%j is refused, not taken as no limit', (size) => {
    expect(() => parseSize(size, 'maxFileSize')).toThrow(`maxFileSize is "${size}"`);
  });

  test('are shown with three digits at most', () => {
    expect([0, 999, 1234, 999_999, 50e6].map(formatSize)).toEqual(['0 B', '999 B', '1.23 kB', '1 MB', '50 MB']);
  });
});

describe('restrictions', () => {
  test('extensions come as a list or a text, and yield to types', () => {
    expect(toLimits({ allowedFileExts: 'JPG, .png,' }).allowedFileTypes).toEqual(['.jpg', '.jpeg', '.png']);
    expect(toLimits({ allowedFileExts: ['pdf'], allowedFileTypes: ['image/*'] }).allowedFileTypes).toEqual(['image/*']);
    expect(toLimits({ allowedFileTypes: [] }).allowedFileTypes).toBeNull();
  });

  test('are described in the language of the page', () => {
    const limits = toLimits({ allowedFileTypes: ['video/*', 'image/svg+xml', '.pdf'], maxFileSize: '5MB' });
    expect(describeLimits(limits, textsFor('de'))).toBe('Videos, SVG, PDF · Up to 5 MB each');
    expect(describeLimits(limits, textsFor('zh-CN'))).toBe('视频, SVG, PDF · 每个不超过 5 MB');
  });
});

test('the endpoint is below Media Kit, the component or the root', () => {
  const mediaKit = { did: 'z8ia1mAXo8ZE7ytGF36L5uBf9kD2kenhqFGp9', mountPoint: '/media' };
  const mounts = { prefix: '/blog/', componentMountPoints: [mediaKit] };
  expect(endpointOf({}, { prefix: '/blog/' })).toBe('/api/uploads');
  expect(endpointOf({}, mounts)).toBe('/media/api/uploads');
  expect(endpointOf({ apiPathProps: { uploader: 'up', disableMediaKitPrefix: true } }, mounts)).toBe('/blog/up');
  expect(endpointOf({ apiPathProps: { uploader: '/up', disableAutoPrefix: true } }, mounts)).toBe('/up');
});

test.each([
  ['Your credit has run out.\n', 'Your credit has run out.'],
  ['{"code":"quota","error":"No room."}', 'No room.'],
  ['<html><h1>Payment Required</h1></html>', 'The server answered with error 402.'],
  ['null', 'The server answered with error 402.'],
  ['', 'The server answered with error 402.'],
])('the refusal %j reads %j', (text, shown) => {
  expect(explain({ method: 'POST', url: '/', status: 402, headers: {}, text }, textsFor('en'))).toBe(shown);
});
