import { expect, it } from 'vitest';
import { isForeignDomain } from './domains.ts';

const meta = { appUrl: 'https://Photos.example:8443', domainAliases: ['www.photos.example'] };

it.each(['photos.example', 'photos.example.', 'www.photos.example', 'localhost', 'a.localhost', '127.0.0.1', '[::1]'])(
  'accepts %s',
  (hostname) => expect(isForeignDomain(hostname, meta)).toBe(false),
);

it.each(['photos.example.test', 'my-photos.example', 'localhost.example', '127.0.0.1.example'])(
  'warns of %s, unless the app has no address',
  (hostname) => expect([isForeignDomain(hostname, meta), isForeignDomain(hostname, {})]).toEqual([true, false]),
);
