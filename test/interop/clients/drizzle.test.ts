import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { desc } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/mysql2';
import { migrate } from 'drizzle-orm/mysql2/migrator';
import { createPool } from 'mysql2/promise';
import { afterAll, expect, test } from 'vitest';
import { besideTests, outputOf, SAMPLE, startApplicationDatabase } from './application.js';
import * as schema from './drizzle/schema.js';

const { users, posts } = schema;
const { url, root } = await startApplicationDatabase();
const pool = createPool({ uri: url, supportBigNumbers: true });
const database = drizzle(pool, { schema, mode: 'default' });
const folder = await mkdtemp(`${tmpdir()}/neapdb-drizzle-`);
afterAll(() => Promise.all([pool.end(), rm(folder, { recursive: true })]));

const SCHEMA = `--schema=${besideTests('drizzle/schema.js')}`;

function kit(...args: string[]): Promise<string> {
  return outputOf(besideTests('node_modules/.bin/drizzle-kit'), [...args, '--dialect=mysql'], { cwd: folder });
}

test('migrates and pushes, and a second diff is empty', async () => {
  await kit('generate', SCHEMA, '--out=migrations');
  await migrate(database, { migrationsFolder: `${folder}/migrations` });
  await root.query('ALTER TABLE users DROP name; DROP INDEX by_title ON posts');
  expect(await kit('push', SCHEMA, `--url=${url}`)).toContain('Changes applied');
  expect(await kit('push', SCHEMA, `--url=${url}`, '--verbose')).toContain('No changes detected');
});

test('introspects', async () => {
  await kit('pull', `--url=${url}`, '--out=pulled');
  const pulled = await readFile(`${folder}/pulled/schema.ts`, 'utf8');
  expect(pulled).toContain(`role: mysqlEnum(['reader','writer']).default('reader')`);
  expect(pulled).toContain('references(() => users.id, { onDelete: "cascade" }');
});

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings } = SAMPLE;
  const balance = BigInt(SAMPLE.bigInteger);
  expect(await database.insert(users).values({ email: 'a@x', joined, settings }).$returningId()).toEqual([{ id: 1 }]);
  await database.insert(users).values({ email: 'a@x' }).onDuplicateKeyUpdate({ set: { name, balance } });
  expect(await database.select().from(users)).toMatchObject([{ id: 1, name, joined, settings, balance }]);
});

test('rolls back an inner transaction alone', async () => {
  await database.transaction(async (outer) => {
    await outer.insert(posts).values(['a', 'c', 'b'].map((title) => ({ userId: 1, title })));
    const inner = outer.transaction(async (inner) => {
      await inner.insert(posts).values({ userId: 1, title: 'undone' });
      inner.rollback();
    });
    await expect(inner).rejects.toThrow('Rollback');
    expect(await database.$count(posts)).toBe(0);
  });
  expect(await database.$count(posts)).toBe(3);
});

test.each(['default', 'planetscale'])('loads ordered relations in the mode %s', async (mode) => {
  const found = await drizzle(pool, { schema, mode }).query.users.findMany({
    with: { posts: { orderBy: desc(posts.title), limit: 2, with: { user: true } } },
  });
  const user = { joined: SAMPLE.joined, settings: SAMPLE.settings };
  expect(found).toMatchObject([
    {
      posts: [
        { title: 'c', user },
        { title: 'b', user },
      ],
    },
  ]);
});
