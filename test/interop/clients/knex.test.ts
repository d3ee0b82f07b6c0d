import createKnex from 'knex';
import { afterAll, expect, test } from 'vitest';
import { SAMPLE, startApplicationDatabase } from './application.js';

const { login } = await startApplicationDatabase();
const knex = createKnex({ client: 'mysql2', connection: { ...login, timezone: 'Z', supportBigNumbers: true } });
afterAll(() => knex.destroy());

const MIGRATIONS = {
  create: {
    up: ({ schema }) =>
      schema
        .createTable('users', (table) => {
          table.increments();
          table.string('email').notNullable().unique();
          table.string('nick').comment('As shown');
          table.bigInteger('balance');
          table.json('settings');
          table.datetime('joined', { precision: 3 });
          table.enu('role', ['reader', 'writer']).defaultTo('reader');
          table.timestamps(true, true);
        })
        .createTable('posts', (table) => {
          table.bigIncrements();
          table.integer('author').unsigned().references('users.id').onDelete('CASCADE');
          table.text('title');
          table.decimal('price', 8, 2).checkPositive();
        }),
    down: ({ schema }) => schema.dropTable('posts').dropTable('users'),
  },
  rename: {
    up: ({ schema }) =>
      schema
        .alterTable('users', (table) => table.renameColumn('nick', 'name'))
        .alterTable('posts', (table) => {
          table.renameColumn('author', 'user_id');
          table.string('title', 100).notNullable().alter();
          table.index('title');
        }),
    down: ({ schema }) => schema.alterTable('posts', (table) => table.dropIndex('title')),
  },
};
const migrationSource = {
  getMigrations: async () => Object.keys(MIGRATIONS),
  getMigrationName: (name) => name,
  getMigration: async (name) => MIGRATIONS[name],
};

test('migrates and introspects', async () => {
  expect(await knex.migrate.latest({ migrationSource })).toEqual([1, ['create', 'rename']]);
  expect(await knex.schema.hasColumn('users', 'name')).toBe(true);
  expect(await knex('posts').columnInfo()).toMatchObject({
    user_id: { type: 'int', nullable: true, defaultValue: null },
    title: { type: 'varchar', maxLength: 100, nullable: false },
  });
});

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings, bigInteger: balance } = SAMPLE;
  expect(await knex('users').insert({ email: 'a@x', joined, settings: JSON.stringify(settings) })).toEqual([1]);
  await knex('users').insert({ email: 'a@x', name, balance }).onConflict('email').merge();
  await knex('users').insert({ email: 'a@x', name: 'ignored' }).onConflict('email').ignore();
  const found = await knex('users').whereJsonPath('settings', '$.theme', '=', 'dark');
  expect(found).toMatchObject([{ id: 1, name, joined, settings, balance, role: 'reader' }]);
});

test('rolls back an inner transaction alone, and joins', async () => {
  await knex.transaction(async (outer) => {
    await outer('posts').insert({ user_id: 1, title: 'kept', price: 1.5 });
    const inner = outer.transaction(async (inner) => {
      await inner('posts').insert({ user_id: 1, title: 'undone' });
      await inner('posts').insert({ user_id: 99, title: 'orphan' });
    });
    await expect(inner).rejects.toMatchObject({ code: 'ER_NO_REFERENCED_ROW_2' });
    expect(await knex('posts')).toEqual([]);
  });
  const rows = await knex('users').join('posts', 'users.id', 'user_id').select('email', 'title', 'price');
  expect(rows).toEqual([{ email: 'a@x', title: 'kept', price: '1.50' }]);
});

test('rolls the migrations back', async () => {
  await knex.migrate.rollback({ migrationSource });
  expect(await knex.schema.hasTable('users')).toBe(false);
});
