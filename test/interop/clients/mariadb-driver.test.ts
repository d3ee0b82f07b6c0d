/** The npm package `mariadb`. */
import { createPool } from 'mariadb';
import { afterAll, expect, test } from 'vitest';
import { SAMPLE, startApplicationDatabase } from './application.js';

const { login, root } = await startApplicationDatabase();
await root.query(`CREATE TABLE users (id INT AUTO_INCREMENT PRIMARY KEY, name TEXT, balance BIGINT, settings JSON,
  joined DATETIME(3), photo BLOB)`);
const pool = createPool({ ...login, connectionLimit: 1 });
afterAll(() => pool.end());

test.each(['query', 'execute'])('%s keeps JSON, dates, bytes and big integers', async (method) => {
  const { name, settings, joined } = SAMPLE;
  const user = { name, balance: BigInt(SAMPLE.bigInteger), settings, joined, photo: Buffer.of(0, 39, 92, 255) };
  const { insertId } = await pool[method]('INSERT INTO users VALUES (NULL, ?, ?, ?, ?, ?)', Object.values(user));
  expect(await pool[method]('SELECT * FROM users WHERE id = ?', [insertId])).toMatchObject([user]);
});

test('a connection goes back to the pool without its transaction', async () => {
  const connection = await pool.getConnection();
  await connection.beginTransaction();
  await connection.batch('INSERT INTO users (name) VALUES (?)', [['a'], ['b']]);
  expect(await connection.query('SELECT id FROM users')).toHaveLength(4);
  await connection.release();
  expect(await pool.query('SELECT id FROM users')).toHaveLength(2);
});
