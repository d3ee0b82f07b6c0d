/** Data that a release has stored opens whole in every later one. */
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ApiClient } from '../support/api.js';
import { rowsOf, startTestServer, type TestServer } from '../support/server.js';
import { CODEC_ROWS, CODECS, COLUMNS, type Facts, literalOf, PASSWORD } from './contents.js';

const VERSIONS = readdirSync(import.meta.dirname).filter((name) => name.startsWith('version-'));
const WAYS = [
  { way: 'a data directory', directory: 'directory', bucket: undefined },
  { way: 'a bucket, with an empty disk', directory: 'empty', bucket: 'bucket' },
  { way: "a bucket, with its node's disk", directory: 'node', bucket: 'bucket' },
];
/** So that a sample's history outlasts the project. */
const OPTIONS = { api: true, node_id: 'sample', history_retention: 50 * 365 * 86_400_000 };

describe.each(VERSIONS.flatMap((version) => WAYS.map((way) => ({ version, ...way }))))(
  '$version, $way',
  ({ version, directory, bucket }) => {
    let copy: string;
    let facts: Facts;
    let server: TestServer;
    let root: Connection;
    const rows = (sql: string) => rowsOf(root, sql);
    const as = async (user: string, sql: string, password = PASSWORD) =>
      rowsOf(await server.connect({ user, password, allowPublicKeyRetrieval: true }), sql);

    beforeAll(async () => {
      copy = mkdtempSync(join(tmpdir(), 'neapdb-sample-'));
      cpSync(join(import.meta.dirname, version), copy, { recursive: true });
      facts = JSON.parse(readFileSync(join(copy, 'facts.json'), 'utf8'))[bucket ?? directory];
      server = await startTestServer({
        ...OPTIONS,
        data_dir: join(copy, directory),
        object_store_path: bucket && join(copy, bucket),
      });
      root = await server.connect({ database: 'sample', password: PASSWORD });
      await root.query("SET time_zone = '+00:00'");
    });
    afterAll(() => server?.close().finally(() => rmSync(copy, { recursive: true })));

    test('every type has its value, and is found by its index', async () => {
      for (const [at, column] of COLUMNS.entries()) {
        const [found] = await root.query({
          sql: `SELECT c${at} FROM types ORDER BY id`,
          rowsAsArray: true,
          typeCast: (field) => field.buffer()?.toString(column.isBytes ? 'hex' : 'utf8') ?? null,
        });
        expect(found, column.type).toEqual([[column.text], [null], [column.text]]);
        if (column.keyPart === false) continue;
        const search = `SELECT id FROM types FORCE INDEX (c${at}) WHERE c${at} = ${literalOf(column)}`;
        expect((await rows(search)).flat().sort(), column.type).toEqual([1, 3]);
      }
    });

    test.each(CODECS)('the codec %s', async (codec) => {
      expect(await rows(`SELECT * FROM codec_${codec} ORDER BY n`)).toEqual(
        Array.from({ length: CODEC_ROWS }, (_, n) => [n, 'neap '.repeat(n * 100)]),
      );
    });

    test('every index agrees with its rows', async () => {
      const tables = (await rows("SHOW FULL TABLES WHERE Table_type = 'BASE TABLE'")).map(([name]) => name);
      expect((await rows(`CHECK TABLE ${tables.join()}`)).map((row) => row[3])).toEqual(Array(8).fill('OK'));
      expect(await rows("SELECT shout, size FROM books WHERE MATCH (title) AGAINST ('engines')")).toEqual([
        ['NOTES ON ENGINES', 16],
      ]);
    });

    test('history', async () => {
      expect(
        await rows(
          `SELECT name, city FROM authors FOR SYSTEM_TIME AS OF '${facts.midway}' WHERE id IN (2, 4) ORDER BY id`,
        ),
      ).toEqual([
        ['Blaise', 'London'],
        ['Last', 'London'],
      ]);
    });

    test('accounts, roles and API keys', async () => {
      expect(await as('native', 'SELECT COUNT(*) FROM sample.authors')).toEqual([[3]]);
      await expect(as('native', 'SELECT * FROM sample.books')).rejects.toMatchObject({ errno: 1142 });
      expect(await as('sha', 'SELECT COUNT(*) FROM sample.books')).toEqual([[3]]);
      expect(await as('bare', 'SELECT sample.twice(21)', '')).toEqual([[42]]);
      await expect(as('locked', 'SELECT 1', '')).rejects.toMatchObject({ errno: 3118 });
      for (const user of ['secure', 'root'])
        await expect(as(user, 'SELECT 1', '')).rejects.toMatchObject({ errno: 1045 });
      const { body } = await new ApiClient(server, facts.apiKey).get('/api/v1/datasets/sample.authors/data/2');
      expect(body.data).toEqual({ id: 2, name: 'Blaise', born: 1923, city: 'Paris' });
    });

    test('constraints, counters, views and stored programs go on working', async () => {
      await expect(rows("INSERT INTO authors (id, name) VALUES (-1, 'ADA')")).rejects.toMatchObject({ errno: 1062 });
      await expect(rows('INSERT INTO authors (id, born) VALUES (-1, 1901)')).rejects.toMatchObject({ errno: 3819 });
      await expect(rows("INSERT INTO books (author, number, title) VALUES (2, 2, 'letters')")).rejects.toMatchObject({
        errno: 1062,
      });
      await rows("INSERT INTO authors (name) VALUES ('Emmy')");
      await rows('INSERT INTO books (author, number) VALUES (LAST_INSERT_ID(), 1)');
      await rows("DELETE FROM authors WHERE name = 'Ada'");
      await rows('CALL count_books(@books)');
      expect(await rows('SELECT LAST_INSERT_ID() > 4, @books')).toEqual([[1, 2]]);
      expect(await rows('SELECT * FROM titles ORDER BY name')).toEqual([
        ['Blaise', 'Thoughts'],
        ['Emmy', 'untitled'],
      ]);
      expect((await rows('SELECT note FROM keyless ORDER BY note')).flat()).toEqual([
        null,
        'Ada',
        'Blaise',
        'Emmy',
        'Last',
      ]);
    });

    if (!bucket) return;
    test('a branch', async () => {
      const branch = await startTestServer({ object_store_path: join(copy, bucket, 'branches', 'midway') });
      const count = await rowsOf(await branch.connect(), 'SELECT COUNT(*) FROM sample.authors').finally(() =>
        branch.close(),
      );
      expect(count).toEqual([[4]]);
    });
  },
);
