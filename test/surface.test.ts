// What programs are written against. A line may be added to a file in surface/, and never changed or removed.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { expect, test } from 'vitest';
import { ROUTES as BILLING_ROUTES } from '../src/billing/api/routes.ts';
import { createProgram } from '../src/cli/program.ts';
import { ROUTES as SERVICE_PORT_ROUTES } from '../src/compat/service/routes.ts';
import { EVENTS_PATH } from '../src/protocol/event-wire.ts';
import { SERVICE_PATH } from '../src/protocol/service.ts';
import { hostRoutes } from './support/host-routes.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Unlike a snapshot of Vitest's, this cannot be updated so that a line goes unnoticed. */
function expectSurface(name: string, lines: string[]) {
  const released = readFileSync(new URL(`surface/${name}.txt`, import.meta.url), 'utf8')
    .trim()
    .split(/\r?\n/);
  const gone = released.filter((line) => !lines.includes(line));
  const added = lines.filter((line) => !released.includes(line));
  expect(gone, 'These were released, and must keep working').toEqual([]);
  expect(added.join('\n'), `Add these to test/surface/${name}.txt`).toBe('');
}

function commandLines(command: Command, prefix = ''): string[] {
  const name = `${prefix}${command.name()}`;
  return [
    name,
    ...command.registeredArguments.map((each, index) => `${name}: argument ${index + 1} is ${each.name()}`),
    ...command.options.flatMap(({ short, long, envVar }) =>
      [short, long, envVar].filter(Boolean).map((each) => `${name}: ${each}`),
    ),
    ...command.commands.flatMap((each) => commandLines(each, `${name} `)),
  ];
}

test('entries and their exports', () => {
  const printed = execFileSync(process.execPath, ['test/support/list-exports.js'], { cwd: ROOT, encoding: 'utf8' });
  expectSurface('exports', printed.trim().split('\n'));
});

test('commands, their arguments, flags and variables', () => {
  expectSurface('commands', commandLines(createProgram()));
});

test('routes', async () => {
  expectSurface('routes', [
    ...(await hostRoutes()).map(({ method, path }) => `host: ${method} ${SERVICE_PATH}${path}`),
    ...[...Object.keys(SERVICE_PORT_ROUTES), `POST ${EVENTS_PATH}`].map((route) => `service port: ${route}`),
    ...BILLING_ROUTES.map(({ method, path }) => `billing: ${method} ${path}`),
  ]);
});
