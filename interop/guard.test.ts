// Beneath the guard, every name leads to this test's own servers. So nothing can leave, even if the guard is broken.
import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../src/http/listen.ts';
import { tempFolder } from '../test/support/folders.ts';
import { guardIn } from './support/guard.ts';

const FAKE_LOOKUP = `
  require('node:dns').lookup = (host, ...rest) => {
    if (host.endsWith('.test')) console.log('looked up');
    process.nextTick(rest.at(-1), null, rest[0].all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4);
  };`;

const ATTEMPTS = [
  ['net', 'connect', "net.connect(TCP, 'outside.test').on('error', done).on('connect', done)"],
  ['https', 'connect', "https.get({ host: 'outside.test', port: TCP }).on('error', done)"],
  ['fetch', 'connect', "fetch('http://outside.test:' + TCP).catch((error) => done(error.cause))"],
  ['UDP', 'resolve', "dgram.createSocket('udp4').send('x', UDP, 'outside.test', done)"],
  [
    'a DNS query',
    'resolve',
    `const resolver = new dns.promises.Resolver({ timeout: 100, tries: 1 });
     resolver.setServers(['127.0.0.1:' + UDP]);
     resolver.resolve4('outside.test').catch(done)`,
  ],
];

async function attempt(code, isGuarded) {
  let arrivals = 0;
  const tcp = createServer((socket) => {
    arrivals++;
    socket
      .on('error', () => {})
      .resume()
      .end('nonsense');
  });
  const udp = createSocket('udp4', () => arrivals++).bind(0, '127.0.0.1');
  await once(udp, 'listening');
  onTestFinished(() => {
    tcp.close();
    udp.close();
  });

  const dir = tempFolder({ 'lookup.cjs': FAKE_LOOKUP });
  const guard = guardIn(dir);
  const preloads = `--require ${JSON.stringify(join(dir, 'lookup.cjs'))} ${isGuarded ? guard.env.NODE_OPTIONS : ''}`;
  const script = `
    const TCP = ${await listen(tcp, 0, '127.0.0.1')}, UDP = ${udp.address().port};
    const done = (error) => process.stdout.write(String(error?.code), () => process.exit());
    ${code}`;
  const env = { ...guard.env, NODE_OPTIONS: preloads };
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', script], { env });
  return { stdout, refused: guard.refused(), arrivals: () => arrivals };
}

test.for(ATTEMPTS)('%s is refused and recorded, before any look-up or packet', async ([, action, code]) => {
  const guarded = await attempt(code, true);
  const unguarded = await attempt(code, false);
  await expect.poll(unguarded.arrivals).toBeGreaterThan(0);
  expect(guarded.stdout).toBe('EGUARD');
  expect(guarded.refused).toEqual([`${action} outside.test`]);
  expect(guarded.arrivals()).toBe(0);
});

test('loopback is let through', async () => {
  const { refused, arrivals } = await attempt("net.connect(TCP, '127.0.0.1', done).on('error', done)", true);
  await expect.poll(arrivals).toBe(1);
  expect(refused).toEqual([]);
});
