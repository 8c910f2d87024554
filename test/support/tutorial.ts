// Reads docs/tutorial.md, and makes the edits that it asks for.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { writeFiles } from './folders.ts';

const TEXT = readFileSync(new URL('../../docs/tutorial.md', import.meta.url), 'utf8');

function blocksOf(step: number) {
  const section = TEXT.split(/^## /m).find((text) => text.startsWith(`${step}. `)) ?? '';
  const blocks = [...section.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));
  expect(blocks, `the code of step ${step}`).not.toEqual([]);
  return blocks;
}

/** The words after `npx blockyard`, for each command of a step. */
export function commandsOf(step: number) {
  return blocksOf(step).flatMap(({ code }) =>
    [...code.matchAll(/^npx blockyard (.*)/gm)].map(([, words]) => words.split(' ')),
  );
}

export function makeEdits(dir: string, step: number) {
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
