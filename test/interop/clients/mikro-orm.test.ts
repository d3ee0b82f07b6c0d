import { EntitySchema, MikroORM } from '@mikro-orm/mysql';
import { afterAll, expect, test } from 'vitest';
import { SAMPLE, startApplicationDatabase } from './application.js';

const id = { type: 'number', primary: true };
const User = new EntitySchema({
  name: 'User',
  properties: {
    id,
    email: { type: 'string', unique: true },
    name: { type: 'string', nullable: true, comment: 'As shown' },
    balance: { type: 'bigint', nullable: true },
    price: { type: 'decimal', precision: 8, scale: 2, default: 2.25 },
    settings: { type: 'json', nullable: true },
    joined: { type: 'Date', length: 3, defaultRaw: 'current_timestamp(3)' },
    role: { enum: true, items: ['reader', 'writer'], default: 'reader' },
    active: { type: 'boolean', default: true },
    posts: { kind: '1:m', entity: 'Post', mappedBy: 'user' },
  },
  checks: [{ name: 'solvent', expression: 'balance >= 0' }],
});
const Post = new EntitySchema({
  name: 'Post',
  properties: {
    id,
    title: { type: 'string', index: true },
    version: { type: 'number', version: true },
    user: { kind: 'm:1', entity: 'User', deleteRule: 'cascade' },
    tags: { kind: 'm:n', entity: 'Tag' },
  },
});
const Tag = new EntitySchema({ name: 'Tag', properties: { id, label: { type: 'string' } } });

const { url, root } = await startApplicationDatabase();
const orm = await MikroORM.init({ clientUrl: url, entities: [User, Post, Tag], forceUtcTimezone: true });
afterAll(() => orm.close());

const pendingChanges = () => orm.schema.getUpdateSchemaSQL({ wrap: false });

test('creates and migrates, and a second diff is empty', async () => {
  await orm.schema.createSchema();
  expect(await pendingChanges()).toBe('');
  await root.query('ALTER TABLE post ADD legacy INT, MODIFY title VARCHAR(9); ALTER TABLE user DROP CHECK solvent');
  expect(await pendingChanges()).toContain('drop column `legacy`');
  await orm.schema.updateSchema();
  expect(await pendingChanges()).toBe('');
});

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings } = SAMPLE;
  const balance = BigInt(SAMPLE.bigInteger);
  await orm.em.fork().insert(User, { email: 'a@x', joined, settings });
  await orm.em.fork().upsert(User, { email: 'a@x', name, balance });
  const user = await orm.em.fork().findOneOrFail(User, { settings: { nested: { on: true }, theme: 'dark' } });
  expect({ ...user }).toMatchObject({ id: 1, name, joined, settings, balance, active: true });
});

test('rolls back an inner transaction alone, and loads relations', async () => {
  await orm.em.fork().transactional(async (outer) => {
    outer.create(Post, { user: 1, title: 'kept', tags: [{ label: 'new' }, { label: 'old' }] });
    await outer.flush();
    const inner = outer.transactional(async (inner) => {
      await inner.insert(Post, { user: 1, title: 'undone' });
      throw new Error('undo');
    });
    await expect(inner).rejects.toThrow('undo');
  });
  const [user] = await orm.em
    .fork()
    .find(User, { posts: { title: { $ne: '' } } }, { populate: ['posts.tags'], limit: 5 });
  expect(user.posts.map(({ title, tags }) => [title, tags.map(({ label }) => label).sort()])).toEqual([
    ['kept', ['new', 'old']],
  ]);
});
