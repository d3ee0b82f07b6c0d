/**
 * Where MariaDB 10.11 is not MySQL 8.4, and so is no oracle. docs/types.md has the same list for users.
 *
 * Three things are done about it. MariaDB is set up to be as like MySQL as it can (`forMariaDb`). Where its answer can be
 * turned into MySQL's, that is done (`DIFFERENCES`). The rest the generator avoids:
 *
 * - Zero dates, and dates with a zero part, as arguments of functions. They are compared only as they are written.
 * - Text that is no date compared with a date, which MySQL refuses; numbers of any size cast to dates and times.
 * - Times with a fraction as integers, which MySQL rounds and MariaDB truncates.
 * - Comparisons of unrounded quotients, which MariaDB rounds first; spaces after a number, of which it warns.
 * - CHAR under a NO PAD collation, which MariaDB sorts with its padding.
 * - Results with more than 30 decimals, of which MariaDB keeps 38.
 * - ENUM and SET in integer arithmetic, and numeric text stored in a SET.
 * - BIT and YEAR in scalar subqueries, in COALESCE, and compared with fractions or doubles.
 * - JSON comparison, ordering and most JSON functions, as MariaDB has no such type; spatial functions.
 * - UNIX_TIMESTAMP out of range, TIME_TO_SEC, REGEXP_SUBSTR, LOCATE of accented text, and shifts by more than 64.
 * - Sums of doubles and transcendental functions, whose last digit depends on the order of rows or on the C library.
 * - Expressions that can fail in WHERE or ON, since whether they are reached depends on the plan.
 * - Columns of different collations in one expression, LATERAL, and everything but queries and row writes.
 */
import type { Answer, Cell } from './answer.js';

export interface Difference {
  readonly name: string;
  /** The statements that it can bear on. */
  readonly sql: RegExp;
  /** Makes MariaDB's answer MySQL's. It looks at ours only where MySQL's depends on more than MariaDB's tells. */
  adjust(mariadb: Answer, ours: Answer): Answer;
}

const MIXED_COLLATIONS = [1267, 1270, 1271];

/** Its materialised subqueries give 0 where IN is NULL, if the value does not fit the subquery's column. */
export function forMariaDb(sql: string): string {
  return sql
    .replaceAll('utf8mb4_0900_ai_ci', 'utf8mb4_uca1400_nopad_ai_ci')
    .replace(/(sql_mode = '[^']*)'/, "$1,TIME_ROUND_FRACTIONAL', optimizer_switch = 'materialization=off'");
}

export const DIFFERENCES: readonly Difference[] = [
  {
    name: 'MySQL keeps the sign of a zero double, and writes a large rounded double with an exponent',
    sql: /\(- |AS DOUBLE|FLOOR|CEILING|ROUND| [*/%] /,
    adjust(mariadb, ours) {
      const respell = (cell: Cell, row: number, column: number) => {
        const other = ours.rows[row]?.[column];
        return mariadb.types[column] === 'double' && cell && other && Number(cell) === Number(other) ? other : cell;
      };
      return { ...mariadb, rows: mariadb.rows.map((cells, row) => cells.map((cell, i) => respell(cell, row, i))) };
    },
  },
  {
    name: 'MySQL widens a mix of signed and unsigned integers to an integer, MariaDB to a DECIMAL',
    sql: /UNION|EXCEPT|INTERSECT|COALESCE|IF|CASE|GREATEST|LEAST|USING/,
    adjust: (mariadb, ours) => ({
      ...mariadb,
      types: mariadb.types.map((type, i) => (type === 'decimal.0' && ours.types[i] === 'integer' ? 'integer' : type)),
    }),
  },
  {
    name: "MariaDB's TIME goes on to 838:59:59.999999",
    sql: /ADDTIME|SUBTIME|TIMEDIFF|AS TIME/,
    adjust(mariadb) {
      const clamped = mapCells(mariadb, 'time', (cell) =>
        cell.replace(/(?<=838:59:59\.)\d+/, (digits) => '0'.repeat(digits.length)),
      );
      if (String(clamped.rows) === String(mariadb.rows)) return mariadb;
      return { ...clamped, warnings: [...new Set([...mariadb.warnings, 1292])].sort() };
    },
  },
  {
    // The text is in a row, out of sight, so this would also hide a warning that neapdb lacks. Its count should stay small.
    name: 'Empty text is the double 0 without a warning',
    sql: /^SELECT .*(s[12] [-+*] |[=<>] a\.s[12]\)|(s[12]|'') AS DOUBLE)/,
    adjust: (mariadb, ours) => (ours.warnings.includes(1292) ? mariadb : renumber(1292)(mariadb, ours)),
  },
  { name: 'An overflow in a cast is warning 1292, not 1916', sql: /./, adjust: renumber(1916, 1292) },
  { name: 'A cast that changes the sign gives no note', sql: /SIGNED/, adjust: renumber(1105) },
  { name: 'CONVERT does not warn of a character that becomes ?', sql: /CONVERT/, adjust: renumber(1977) },
  { name: 'UPDATE IGNORE warns of a duplicate key', sql: /^UPDATE IGNORE .* SET id/, adjust: mayWarn(1062) },
  { name: 'ADDTIME warns when it leaves the calendar', sql: /ADDTIME|SUBTIME|TIMESTAMP\(/, adjust: mayWarn(1441) },
  {
    name: 'A DATETIME stored as a TIME loses its date without a note',
    sql: / t = (dt|'2020-)/,
    adjust: renumber(1265),
  },
  {
    name: 'A date that the calendar or the mode forbids is stored with warning 1264, not 1265',
    sql: /dt? = '(2020-02-30|2020-00-10|0000-00-00)'/,
    adjust: renumber(1265, 1264),
  },
  { name: 'Text with no number is 1265 in a FLOAT or DOUBLE, not 1366', sql: / f = '/, adjust: renumber(1366, 1265) },
  {
    name: 'neapdb converts computed text to a narrower character set, where both others refuse the mix',
    sql: /'[^']*[^\0-\x7f]/,
    adjust: (mariadb, ours) => (MIXED_COLLATIONS.includes(mariadb.error!) && ours.error === undefined ? ours : mariadb),
  },
];

/** Gives a warning or an error another number, or without one drops the warning. */
function renumber(from: number, to?: number): Difference['adjust'] {
  return (mariadb) => {
    const warnings = mariadb.warnings.flatMap((code) => (code !== from ? [code] : (to ?? [])));
    return { ...mariadb, error: mariadb.error === from ? to : mariadb.error, warnings: [...new Set(warnings)].sort() };
  };
}

/** Whether these warnings are raised is not compared. */
function mayWarn(...codes: number[]): Difference['adjust'] {
  return (mariadb, ours) => {
    const others = mariadb.warnings.filter((code) => !codes.includes(code));
    return { ...mariadb, warnings: [...others, ...ours.warnings.filter((code) => codes.includes(code))].sort() };
  };
}

function mapCells(answer: Answer, type: string, change: (cell: string) => Cell): Answer {
  const changed = (cell: Cell, column: number) =>
    cell !== null && answer.types[column].startsWith(type) ? change(cell) : cell;
  return { ...answer, rows: answer.rows.map((row) => row.map(changed)) };
}
