/** The statements of the SQL scripts, mutated: through the parser alone, and through a whole server. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { SqlError } from '../../server/sql/errors/define.js';
import { DEFAULT_SYNTAX, parseStatement } from '../../server/sql/syntax/index.js';
import { parseScript } from '../support/sql-script.js';
import { type Dice, type Fuzzer, mutatedText, tokensOf } from './mutate.js';
import { WatchedServer } from './watched-server.js';

const FOLDER = new URL('../sql/', import.meta.url);
const SCRIPTS = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.sql'))
  .sort()
  .map((name) => parseScript(readFileSync(new URL(name, FOLDER), 'utf8')).flatMap(({ sql }) => sql || []));
const STATEMENTS = SCRIPTS.flat();

const SIGNS = [...'()\'"`\\;?@#\0é😀', '/*', '*/', '/*!50000', '/*+', '-- ', "x'", "b'", '0x', '1e', '_utf8mb4'];
const WORDS = [...new Set(STATEMENTS.flatMap(tokensOf)), ...Array(200).fill(SIGNS).flat()];
const VALUES = [
  ...[
    'NULL',
    '0',
    '-1',
    '0.5',
    '1e308',
    '-1e-320',
    '2147483648',
    '18446744073709551615',
    '-9223372036854775808',
    '9'.repeat(65),
  ],
  ...[
    "''",
    "'😀'",
    "x'ff00'",
    "'0000-00-00'",
    "TIME'-838:59:59'",
    "TIMESTAMP'9999-12-31 23:59:59.999999'",
    "'$**[last]'",
    "'%'",
  ],
  ...[
    "JSON_OBJECT('a', JSON_ARRAY(1))",
    'POINT(1, 2)',
    '@unset',
    '(1, 2)',
    '(SELECT 1)',
    'COUNT(*)',
    'ROW_NUMBER() OVER ()',
    'DEFAULT',
  ],
];
const KILL_AFTER_MS = 300;

export function fuzzSql(): Fuzzer {
  return {
    attempt(dice) {
      const text = mutatedText(dice, dice.pick(STATEMENTS), WORDS);
      try {
        parseStatement(text, DEFAULT_SYNTAX);
        return true;
      } catch (error) {
        assert(error instanceof SqlError, `${String(error)}: ${text}`);
        return false;
      }
    },
  };
}

/** A seed plays one script, and a mutation of each of its statements besides. An account without SUPER keeps it in its database. */
export async function fuzzStatements(): Promise<Fuzzer> {
  const watched = await WatchedServer.start();
  const root = await watched.server.connect({ multipleStatements: true });
  await root.query('CREATE USER guest; GRANT ALL ON fuzz.* TO guest');
  return {
    async attempt(dice) {
      await root.query('DROP DATABASE IF EXISTS fuzz; CREATE DATABASE fuzz');
      await root.query("ALTER USER guest IDENTIFIED BY ''");
      const guest = await watched.server.connect({
        user: 'guest',
        database: 'fuzz',
        multipleStatements: true,
        flags: ['-LOCAL_FILES'],
      });
      let accepted = 0;
      const statements = dice
        .pick(SCRIPTS)
        .flatMap((sql) => [sql, dice.oneIn(4) ? mutatedText(dice, sql, WORDS) : withOtherValue(dice, sql)]);
      for (const sql of statements) {
        const killer = setInterval(
          () => void root.query(`KILL QUERY ${guest.threadId}`).catch(() => {}),
          KILL_AFTER_MS,
        );
        accepted += await guest.query({ sql, rowsAsArray: true, typeCast: false }).then(
          () => 1,
          () => 0,
        );
        clearInterval(killer);
        watched.check(sql);
      }
      guest.destroy();
      return accepted > statements.length / 2;
    },
    close: () => watched.server.close(),
  };
}

/** It still parses, most likely, and so reaches the planner and the functions. */
function withOtherValue(dice: Dice, sql: string): string {
  const tokens = tokensOf(sql);
  const values = tokens.flatMap((token, at) => (/^['\da-z]/.test(token) ? at : []));
  return values.length === 0 ? sql : tokens.with(dice.pick(values), dice.pick(VALUES)).join('');
}
