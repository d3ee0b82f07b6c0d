import { relations } from 'drizzle-orm';
import * as column from 'drizzle-orm/mysql-core';
import { index, mysqlTable, primaryKey } from 'drizzle-orm/mysql-core';

export const users = mysqlTable('users', {
  id: column.int().primaryKey().autoincrement(),
  email: column.varchar({ length: 80 }).notNull().unique(),
  name: column.text(),
  balance: column.bigint({ mode: 'bigint' }),
  settings: column.json(),
  joined: column.datetime({ fsp: 3 }),
  role: column.mysqlEnum(['reader', 'writer']).default('reader'),
  updated: column.timestamp().defaultNow().onUpdateNow(),
});

export const posts = mysqlTable(
  'posts',
  {
    id: column.serial().primaryKey(),
    userId: column.int().references(() => users.id, { onDelete: 'cascade' }),
    title: column.varchar({ length: 80 }).notNull(),
    price: column.decimal({ precision: 8, scale: 2 }).default('1.50'),
  },
  (table) => [index('by_title').on(table.title)],
);

export const tags = mysqlTable(
  'tags',
  { post: column.int().notNull(), label: column.char({ length: 8 }).notNull() },
  (table) => [primaryKey({ name: 'tags_post_label', columns: [table.post, table.label] })],
);

export const userRelations = relations(users, ({ many }) => ({ posts: many(posts) }));
export const postRelations = relations(posts, ({ one }) => ({
  user: one(users, { fields: [posts.userId], references: [users.id] }),
}));
