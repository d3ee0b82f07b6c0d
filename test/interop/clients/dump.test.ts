/** Databases go through `mariadb-dump` and come back the same. */
import { afterAll, expect, test } from 'vitest';
import { mariadbClient, startMariaDb } from '../../support/mariadb.js';
import { runProgram } from '../../support/programs.js';
import { spawnServer } from '../../support/server.js';
import { readSharedData } from '../../support/shared-data.js';

const [mariadb, neapdb] = await Promise.all([startMariaDb(), spawnServer()]);
afterAll(() => Promise.all([mariadb.close(), neapdb.close()]));

async function run({ port }, sql: string): Promise<string[]> {
  const { stdout, stderr } = await mariadbClient(port, sql, ['--comments']);
  expect(stderr).toBe('');
  return stdout.trimEnd().split('\n');
}

async function dump({ port }, ...flags: string[]): Promise<string> {
  const login = ['--no-defaults', '-h127.0.0.1', `-P${port}`, '-uroot', '--default-character-set=utf8mb4'];
  const what = ['--routines', '--hex-blob', '--skip-comments', ...flags];
  const { stdout, stderr } = await runProgram('mariadb-dump', [...login, ...what]);
  expect(stderr).toBe('');
  return stdout;
}

/** MariaDB keeps the layout of a trigger's head and of a list of parameters, and neapdb does not. */
function comparableLines(sql: string): string[] {
  return sql
    .replace(/TRIGGER [^;]*?FOR EACH ROW/g, (head) => head.replaceAll('`', '').replace(/\s+/g, ' '))
    .replace(/(PROCEDURE `\w+`\()\s+([^]*?)\s+\)$/gm, '$1$2)')
    .split('\n');
}

test('a dump of all databases restores every kind of column', async () => {
  await run(
    neapdb,
    String.raw`CREATE DATABASE kinds; USE kinds;
    CREATE TABLE t (id INT KEY, twice INT AS (2 * id), unseen INT INVISIBLE, tags JSON, bits BIT(9), bytes VARBINARY(9),
      place POINT, seen TIMESTAMP(3) NULL, flags SET('a', 'b'), old VARCHAR(3) CHARSET latin1);
    INSERT INTO t (id, unseen, tags, bits, bytes, place, seen, flags, old)
    VALUES (0, 9, '["\\n🦊"]', b'100100111', 0x00FF275C, POINT(1, 2), NOW(3), 'a,b', 'é');
    CREATE VIEW v AS SELECT id+1, tags FROM t`,
  );
  const read = () => run(neapdb, 'SELECT *, unseen, HEX(bytes) FROM kinds.t, kinds.v');
  const [rows, saved] = [await read(), await dump(neapdb, '--all-databases')];
  await run(neapdb, `DROP DATABASE kinds;\n${saved}`);
  expect(await read()).toEqual(rows);
});

test('Sakila goes from MariaDB to neapdb and back with identical rows, tables, views, triggers and routines', async () => {
  await run(mariadb, ['schema', 'data'].map((part) => readSharedData(`dumps/sakila-${part}.sql.gz`)).join('\n'));
  const before = await dump(mariadb, '--databases', 'sakila');
  await run(neapdb, before);
  expect(await run(neapdb, 'SELECT COUNT(*) FROM sakila.rental')).toEqual(['16044']);
  await run(mariadb, 'DROP DATABASE sakila');
  await run(mariadb, await dump(neapdb, '--single-transaction', '--databases', 'sakila'));
  const after = await dump(mariadb, '--databases', 'sakila');
  expect(comparableLines(after)).toEqual(comparableLines(before));
});
