import { DataSource, EntitySchema, TableColumn } from 'typeorm';
import { afterAll, expect, test } from 'vitest';
import { SAMPLE, startApplicationDatabase } from './application.js';

const id = { type: 'int', primary: true, generated: true };
const User = new EntitySchema({
  name: 'user',
  columns: {
    id,
    email: { type: 'varchar', unique: true },
    name: { type: 'varchar', length: 80, nullable: true, comment: "As it's shown" },
    shout: { type: 'varchar', nullable: true, generatedType: 'STORED', asExpression: 'upper(email)' },
    balance: { type: 'bigint', default: 0 },
    price: { type: 'decimal', precision: 8, scale: 2, default: 1.5 },
    settings: { type: 'json', nullable: true },
    joined: { type: 'datetime', precision: 3, nullable: true },
    role: { type: 'enum', enum: ['reader', 'writer'], default: 'reader' },
    active: { type: 'boolean', default: true },
    createdAt: { type: 'datetime', createDate: true },
    updatedAt: { type: 'timestamp', updateDate: true },
  },
  relations: { posts: { type: 'one-to-many', target: 'post', inverseSide: 'user' } },
});
const Post = new EntitySchema({
  name: 'post',
  columns: { id, title: { type: 'varchar' }, body: { type: 'text', nullable: true } },
  indices: [{ columns: ['title'] }, { columns: ['body'], fulltext: true }],
  relations: {
    user: { type: 'many-to-one', target: 'user', onDelete: 'CASCADE' },
    tags: { type: 'many-to-many', target: 'tag', joinTable: true, cascade: true },
  },
});
const Tag = new EntitySchema({
  name: 'tag',
  columns: { id: { type: 'uuid', primary: true, generated: 'uuid' }, label: { type: 'varchar' } },
});

class AddLegacyColumn1700000000000 {
  async up(runner) {
    await runner.addColumn('post', new TableColumn({ name: 'legacy', type: 'int', isNullable: true }));
    await runner.renameColumn('post', 'userId', 'owner');
  }
}

const { url } = await startApplicationDatabase();
const source = await new DataSource({
  type: 'mysql',
  url,
  timezone: 'Z',
  entities: [User, Post, Tag],
  migrations: [AddLegacyColumn1700000000000],
}).initialize();
afterAll(() => source.destroy());

async function pendingChanges() {
  const { upQueries } = await source.driver.createSchemaBuilder().log();
  return upQueries.map(({ query }) => query);
}

test('creates and migrates, and a second diff is empty', async () => {
  await source.synchronize(true);
  expect(await pendingChanges()).toEqual([]);
  expect(await source.runMigrations()).toHaveLength(1);
  expect(await pendingChanges()).toContain('ALTER TABLE `post` DROP COLUMN `legacy`');
  await source.synchronize();
  expect(await pendingChanges()).toEqual([]);
});

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings, bigInteger: balance } = SAMPLE;
  const users = source.getRepository(User);
  await users.save({ email: 'a@x', joined, settings });
  await source
    .createQueryBuilder()
    .insert()
    .into(User)
    .values({ email: 'a@x', name, balance })
    .orUpdate(['name', 'balance'])
    .updateEntity(false)
    .execute();
  expect(await users.find()).toMatchObject([{ id: 1, name, joined, settings, balance, shout: 'A@X', active: true }]);
});

test('rolls back an inner transaction alone, and loads relations', async () => {
  await source.transaction('READ COMMITTED', async (outer) => {
    await outer.save(Post, { user: { id: 1 }, title: 'kept', tags: [{ label: 'new' }] });
    const inner = outer.transaction(async (inner) => {
      await inner.save(Post, { user: { id: 1 }, title: 'undone' });
      throw new Error('undo');
    });
    await expect(inner).rejects.toThrow('undo');
    expect(await source.manager.count(Post)).toBe(0);
  });
  const page = await source.manager.findAndCount(User, { relations: { posts: { tags: true } }, take: 5 });
  expect(page).toMatchObject([[{ posts: [{ title: 'kept', tags: [{ label: 'new' }] }] }], 1]);
});
