import { expect, test } from 'vitest';
import { openStore } from '../../test/support/stores.ts';
import { containsText, inByteOrder } from './text-search.ts';

test('text is found whatever the case of its ASCII letters, is never a pattern, and sorts by code point', async () => {
  const db = await openStore();
  await db.schema.createTable('notes').addColumn('text', 'text').execute();
  const texts = ['100%', 'Zed', '_a', 'a b', 'ab', 'ÉMILE', 'émile', '张'];
  await db
    .insertInto('notes')
    .values(texts.toReversed().map((text) => ({ text })))
    .execute();
  const found = async (part) => {
    const notes = db.selectFrom('notes').selectAll().orderBy(inByteOrder(db, 'text'));
    return (await notes.where(containsText(['text'], part)).execute()).map(({ text }) => text);
  };

  expect(await found('')).toEqual(texts);
  expect(await Promise.all(['zE', 'MiLe', 'Émi', '%', '_', '\0', '\ud800'].map(found))).toEqual([
    ['Zed'],
    ['ÉMILE', 'émile'],
    ['ÉMILE'],
    ['100%'],
    ['_a'],
    [],
    [],
  ]);
});
