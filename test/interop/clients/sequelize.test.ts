import { DataTypes, Sequelize, UniqueConstraintError } from 'sequelize';
import { afterAll, expect, test } from 'vitest';
import { SAMPLE, startApplicationDatabase } from './application.js';

const { url } = await startApplicationDatabase();
const sequelize = new Sequelize(url, { logging: false });
const schema = sequelize.getQueryInterface();
afterAll(() => sequelize.close());

const User = sequelize.define('user', {
  email: { type: DataTypes.STRING, allowNull: false, unique: 'email_once' },
  name: DataTypes.STRING,
  balance: DataTypes.BIGINT,
  settings: DataTypes.JSON,
  joined: DataTypes.DATE(3),
  token: { type: DataTypes.UUID, defaultValue: DataTypes.UUIDV4 },
  role: { type: DataTypes.ENUM('reader', 'writer'), defaultValue: 'reader' },
  active: { type: DataTypes.BOOLEAN, defaultValue: true },
});
const Post = sequelize.define(
  'post',
  { title: DataTypes.STRING },
  { paranoid: true, indexes: [{ fields: ['title'] }] },
);
const Tag = sequelize.define('tag', { label: DataTypes.STRING });
User.hasMany(Post, { onDelete: 'CASCADE' });
Post.belongsToMany(Tag, { through: 'post_tags' });

test('creates, migrates and introspects', async () => {
  await sequelize.sync({ force: true });
  await schema.addColumn('posts', 'draft', { type: DataTypes.INTEGER, references: { model: 'posts', key: 'id' } });
  await schema.renameColumn('users', 'name', 'nick');
  await sequelize.sync({ alter: true });
  expect(await schema.showAllTables()).toEqual(['post_tags', 'posts', 'tags', 'users']);
  expect(await schema.describeTable('posts')).not.toHaveProperty('draft');
  expect(await schema.describeTable('users')).toMatchObject({
    id: { type: 'INT', primaryKey: true, autoIncrement: true },
    name: { type: 'VARCHAR(255)', allowNull: true },
    role: { type: "ENUM('reader','writer')", defaultValue: 'reader' },
    active: { type: 'TINYINT(1)', defaultValue: '1' },
  });
  expect(await schema.getForeignKeyReferencesForTable('posts')).toMatchObject([
    { columnName: 'userId', referencedTableName: 'users', referencedColumnName: 'id' },
  ]);
});

test('keeps JSON, dates and big integers through an upsert', async () => {
  const { name, joined, settings, bigInteger: balance } = SAMPLE;
  await User.create({ email: 'a@x', joined, settings });
  const [, created] = await User.upsert({ email: 'a@x', name, balance });
  expect(created).toBe(false);
  const user = await User.findOne({ where: { 'settings.theme': 'dark' } });
  expect(user.toJSON()).toMatchObject({ id: 1, name, joined, settings, balance, active: true });
  const error = await User.create({ email: 'a@x' }).catch((error) => error);
  expect(error).toBeInstanceOf(UniqueConstraintError);
  expect(error.fields).toEqual({ email: 'a@x' });
});

test('rolls back an inner transaction alone, and loads relations', async () => {
  await sequelize.transaction(async (transaction) => {
    await Post.create({ userId: 1, title: 'kept', tags: [{ label: 'new' }] }, { include: Tag, transaction });
    const inner = sequelize.transaction({ transaction }, async (transaction) => {
      await Post.create({ userId: 1, title: 'undone' }, { transaction });
      throw new Error('undo');
    });
    await expect(inner).rejects.toThrow('undo');
    expect(await Post.count()).toBe(0);
  });
  const include = { model: Post, required: true, include: [Tag] };
  const { count, rows } = await User.findAndCountAll({ include, limit: 5, distinct: true });
  expect(count).toBe(1);
  expect(rows[0].toJSON().posts).toMatchObject([{ title: 'kept', tags: [{ label: 'new' }] }]);
});
