import { expect, test } from 'vitest';
import { GroupedCommits } from './grouped-commits.ts';
import { openDatabase } from './sqlite-driver.ts';

function setUp() {
  const statements = [];
  const database = openDatabase(':memory:', { verbose: (sql) => statements.push(sql) });
  const insert = database.exec('CREATE TABLE names (name TEXT UNIQUE)').prepare('INSERT INTO names VALUES (?)');
  const commits = new GroupedCommits(database);
  return {
    add: (...names) => commits.add(() => names.map((name) => insert.run(name).lastInsertRowid)),
    names: () => database.prepare('SELECT name FROM names ORDER BY rowid').pluck().all(),
    commitCount: () => statements.filter((sql) => sql === 'COMMIT').length,
  };
}

test('the writes of one turn share a commit, in order', async () => {
  const { add, commitCount } = setUp();
  expect(await Promise.all([add('a'), add('b', 'c'), add('d')])).toEqual([[1], [2, 3], [4]]);
  expect(commitCount()).toBe(1);
});

test('a write that fails leaves nothing, and takes no other with it', async () => {
  const { add, names } = setUp();
  const results = await Promise.allSettled([add('a'), add('b', 'a'), add('c')]);
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  expect(names()).toEqual(['a', 'c']);
});
