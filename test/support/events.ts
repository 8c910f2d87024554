import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { appOf } from './apps.ts';
import type { Files } from './folders.ts';
import { startHost } from './host.ts';

/**
 * A component that runs the code that is posted to it, with `EventBus` and `note` in scope.
 * `note` appends a line to a file that outlasts the process.
 */
export function busComponent(startUp = '') {
  return `
const EventBus = require('@blocklet/sdk/service/eventbus');
const fs = require('node:fs');
const sleep = require('node:timers/promises').setTimeout;
const note = (line) => fs.appendFileSync('notes.txt', line + '\\n');
${startUp}
require('node:http').createServer(async (req, res) => {
  const code = await require('node:stream/consumers').text(req);
  try {
    res.end(JSON.stringify({ result: await eval(code) }));
  } catch (error) {
    res.end(JSON.stringify({ error: { message: error.message, code: error.code } }));
  }
}).listen(process.env.BLOCKLET_PORT);
`;
}

export const NOTE_IDS = 'EventBus.subscribe((event) => note(event.id));';

export const declaring = (...types: string[]) => ({
  events: types.map((type) => ({ type, description: `On ${type}` })),
});

/** An app in which `shop` may publish order.placed, beside the given components. */
export function shopApp(components: Parameters<typeof appOf>[0], files: Files = {}, root = {}) {
  const dir = appOf({ shop: { code: busComponent(), ...declaring('order.placed') }, ...components }, files, root);
  const notesOf = (name: string) => {
    const file = join(dir, name, 'notes.txt');
    return existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
  };

  async function start(options?: Parameters<typeof startHost>[1]) {
    const host = await startHost(dir, options);
    return withShopCommands(host);
  }
  return {
    dir,
    start,
    notesOf,
    until: (name: string, lines: string[]) => expect.poll(() => notesOf(name)).toEqual(lines),
  };
}

export function withShopCommands<Host extends Awaited<ReturnType<typeof startHost>>>(host: Host) {
  async function run(name: string, code: string) {
    const { result, error } = await (await fetch(`${host.url}/${name}/`, { method: 'POST', body: code })).json();
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }
  async function ok(...words: string[]) {
    const { code, stdout, stderr } = await host.cli(...words);
    expect(code, stderr).toBe(0);
    return stdout;
  }
  const place = (...ids: string[]) =>
    run('shop', `Promise.all(${JSON.stringify(ids)}.map((id) => EventBus.publish('order.placed', { id })))`);
  const events = async (...words: string[]) => JSON.parse(await ok('events', ...words, '--json'));
  return { ...host, run, ok, place, events };
}

export const numbered = (count: number) => Array.from({ length: count }, (_, index) => `e${index + 1}`);
