/** Prisma Client over its driver adapter. Prisma Migrate needs a program that is not on npm, so the tables are made here. */
import { createRequire } from 'node:module';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { afterAll, expect, test } from 'vitest';
import { besideTests, outputOf, SAMPLE, startApplicationDatabase } from './application.js';

/** Generating a client does not use the schema engine, and naming one keeps Prisma from fetching it. */
const OFFLINE = { PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false', CHECKPOINT_DISABLE: '1' };

const { login, root } = await startApplicationDatabase();
await root.query(`
  CREATE TABLE User (id INTEGER NOT NULL AUTO_INCREMENT, email VARCHAR(191) NOT NULL, name VARCHAR(191) NULL,
    balance BIGINT NULL, settings JSON NULL, joined DATETIME(3) NULL, UNIQUE INDEX User_email_key (email), PRIMARY KEY (id)
  ) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;
  CREATE TABLE Post (id INTEGER NOT NULL AUTO_INCREMENT, title VARCHAR(191) NOT NULL,
    price DECIMAL(65, 30) NOT NULL DEFAULT 1.5, userId INTEGER NOT NULL, PRIMARY KEY (id)
  ) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;
  ALTER TABLE Post ADD CONSTRAINT Post_userId_fkey FOREIGN KEY (userId) REFERENCES User (id) ON DELETE CASCADE`);
await outputOf(besideTests('node_modules/.bin/prisma'), ['generate'], { cwd: besideTests('.'), env: OFFLINE });
const { PrismaClient } = createRequire(import.meta.url)('./node_modules/.generated/prisma');
const prisma = new PrismaClient({ adapter: new PrismaMariaDb(login) });
afterAll(() => prisma.$disconnect());

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings } = SAMPLE;
  const balance = BigInt(SAMPLE.bigInteger);
  const upsert = { where: { email: 'a@x' }, create: { email: 'a@x', joined, settings }, update: { name, balance } };
  await prisma.user.upsert(upsert);
  await prisma.user.upsert(upsert);
  const where = { name: { contains: 'zoë' }, settings: { path: '$.theme', equals: 'dark' } };
  expect(await prisma.user.findMany({ where })).toEqual([{ id: 1, email: 'a@x', name, joined, settings, balance }]);
  await expect(prisma.user.create({ data: { email: 'a@x' } })).rejects.toMatchObject({ code: 'P2002' });
});

test('rolls back an inner transaction alone, and loads relations', async () => {
  await prisma.$transaction(
    async (outer) => {
      await outer.post.createMany({ data: ['a', 'b'].map((title) => ({ userId: 1, title })) });
      const inner = outer.$transaction(async (inner) => {
        await inner.post.create({ data: { userId: 1, title: 'undone' } });
        throw new Error('undo');
      });
      await expect(inner).rejects.toThrow('undo');
    },
    { timeout: 60_000, maxWait: 60_000 },
  );
  const include = { posts: { orderBy: { title: 'desc' }, take: 1 }, _count: true };
  const found = await prisma.user.findMany({ where: { posts: { some: { title: { startsWith: 'a' } } } }, include });
  expect(found).toMatchObject([{ posts: [{ title: 'b' }], _count: { posts: 2 } }]);
  expect(String((await prisma.post.aggregate({ _sum: { price: true } }))._sum.price)).toBe('3');
});
