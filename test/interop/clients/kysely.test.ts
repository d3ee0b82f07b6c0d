import { Kysely, Migrator, MysqlDialect, sql } from 'kysely';
import { jsonArrayFrom, jsonObjectFrom } from 'kysely/helpers/mysql';
import { createPool } from 'mysql2';
import { afterAll, expect, test } from 'vitest';
import { SAMPLE, startApplicationDatabase } from './application.js';

const { login } = await startApplicationDatabase();
const pool = createPool({ ...login, timezone: 'Z', supportBigNumbers: true });
const database = new Kysely({ dialect: new MysqlDialect({ pool }) });
afterAll(() => database.destroy());

const MIGRATIONS = {
  '1-users': {
    up: ({ schema }) =>
      schema
        .createTable('users')
        .addColumn('id', 'integer', (column) => column.primaryKey().autoIncrement())
        .addColumn('email', 'varchar(80)', (column) => column.notNull().unique())
        .addColumn('nick', 'text')
        .addColumn('balance', 'bigint')
        .addColumn('settings', 'json')
        .addColumn('joined', 'datetime(3)', (column) => column.defaultTo(sql`now(3)`))
        .execute(),
  },
  '2-posts': {
    up: ({ schema }) =>
      schema
        .createTable('posts')
        .addColumn('user_id', 'integer')
        .addColumn('title', 'varchar(80)')
        .addForeignKeyConstraint('author', ['user_id'], 'users', ['id'])
        .execute(),
  },
  '3-rename': { up: ({ schema }) => schema.alterTable('users').renameColumn('nick', 'name').execute() },
};

test('two migrators at once run each migration once', async () => {
  const migrate = () =>
    new Migrator({ db: database, provider: { getMigrations: async () => MIGRATIONS } }).migrateToLatest();
  const outcomes = await Promise.all([migrate(), migrate()]);
  expect(outcomes.map(({ error }) => error)).toEqual([undefined, undefined]);
  expect(outcomes.flatMap(({ results }) => results.map(({ migrationName }) => migrationName))).toEqual(
    Object.keys(MIGRATIONS),
  );
});

test('introspects', async () => {
  const [posts, users] = await database.introspection.getTables();
  expect(posts).toMatchObject({ name: 'posts', schema: 'app', isView: false });
  expect(users.columns[0]).toMatchObject({ name: 'id', dataType: 'int', isAutoIncrementing: true, isNullable: false });
  expect(users.columns[5]).toMatchObject({ name: 'joined', dataType: 'datetime', hasDefaultValue: true });
});

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings, bigInteger: balance } = SAMPLE;
  const insert = database.insertInto('users').values({ email: 'a@x', joined, settings: JSON.stringify(settings) });
  expect(await insert.executeTakeFirst()).toMatchObject({ insertId: 1n });
  await insert.onDuplicateKeyUpdate({ name, balance }).execute();
  const unchanged = await database.updateTable('users').set({ name }).executeTakeFirst();
  expect(unchanged).toMatchObject({ numUpdatedRows: 1n, numChangedRows: 0n });
  expect(await database.selectFrom('users').selectAll().execute()).toMatchObject([{ name, joined, settings, balance }]);
});

test('rolls back to a savepoint, and loads relations', async () => {
  const outer = await database.startTransaction().setIsolationLevel('serializable').execute();
  await outer.insertInto('posts').values({ user_id: 1, title: 'kept' }).execute();
  const inner = await outer.savepoint('inner').execute();
  await inner.insertInto('posts').values({ user_id: 1, title: 'undone' }).execute();
  await inner.rollbackToSavepoint('inner').execute();
  await outer.commit().execute();
  const postsOf = (builder) => builder.selectFrom('posts').select('title').whereRef('user_id', '=', 'users.id');
  const found = await database
    .selectFrom('users')
    .select((builder) => [
      jsonArrayFrom(postsOf(builder)).as('all'),
      jsonObjectFrom(postsOf(builder).limit(1)).as('one'),
    ])
    .execute();
  expect(found).toEqual([{ all: [{ title: 'kept' }], one: { title: 'kept' } }]);
});
