// Follows docs/tutorial.md in a browser, making the edits that it asks for while the app runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { PASSWORD, S, setupLink, tokenIn } from './accounts.ts';
import { writeFiles } from './folders.ts';
import { blockyard, startHost } from './host.ts';

const TEXT = readFileSync(new URL('../../docs/tutorial.md', import.meta.url), 'utf8');
const RESTARTS = { timeout: 40_000, interval: 250 };

/** @param dir Has Express installed. */
export async function followTutorial(page: Page, dir: string, bin?: string) {
  const [init, [command, folder]] = commandsOf(1);
  expect((await blockyard(init, { cwd: dir, bin })).code).toBe(0);
  const host = await startHost(join(dir, folder), { command, bin });
  const { origin } = new URL(setupLink(host));
  const owner = { email: 'owner@example.com', fullName: 'Test Owner', password: PASSWORD };
  await page.request.post(`${origin}${S}/api/account/join`, { data: { ...owner, token: tokenIn(setupLink(host)) } });

  async function press() {
    await page.goto(origin);
    await page.getByRole('button', { name: 'Tell my fortune' }).click({ timeout: 2000 });
    return page.locator('output:not(:empty)').textContent({ timeout: 5000 });
  }

  makeEdits(dir, 2);
  await expect.poll(host.output, RESTARTS).toContain('teller: running at /teller');
  expect((await page.request.post(`${origin}/teller/fortunes`, { data: {} })).status()).toBe(403);

  makeEdits(dir, 3);
  await expect.poll(press, RESTARTS).toMatch(/^Test Owner, .+\.$/);

  makeEdits(dir, 4);
  await expect.poll(() => press().then(host.output), RESTARTS).toContain('Told: Test Owner, ');

  makeEdits(dir, 5);
  await expect.poll(press, RESTARTS).toMatch(/credit/);
  const { list } = await (await page.request.get(`${origin}/billing/api/meter-events`)).json();
  expect(list.map((event) => event.credit_consumed)).toEqual(['1', '1', '1']);
}

function blocksOf(step: number) {
  const section = TEXT.split(/^## /m).find((text) => text.startsWith(`${step}. `)) ?? '';
  const blocks = [...section.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));
  expect(blocks, `the code of step ${step}`).not.toEqual([]);
  return blocks;
}

/** The words after `npx blockyard`, for each command of a step. */
function commandsOf(step: number) {
  return blocksOf(step).flatMap(({ code }) =>
    [...code.matchAll(/^npx blockyard (.*)/gm)].map(([, words]) => words.split(' ')),
  );
}

function makeEdits(dir: string, step: number) {
  for (const { language, code } of blocksOf(step)) {
    const name = /demo\/\S+/.exec(code.split('\n')[0])?.[0] as string;
    const text = language === 'diff' ? patched(readFileSync(join(dir, name), 'utf8'), code.replace(/.*\n/, '')) : code;
    writeFiles(dir, { [name]: text });
  }
}

function patched(original: string, diff: string) {
  return diff.split('@@\n').reduce((text, hunk) => {
    const without = (sign: string) => hunk.replace(new RegExp(`^[${sign}].*\n`, 'gm'), '').replace(/^./gm, '');
    expect(text.split(without('+')), `the one place for:\n${hunk}`).toHaveLength(2);
    return text.replace(without('+'), () => without('-'));
  }, original);
}
