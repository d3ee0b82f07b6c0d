/** The text of `sql_mode`. */
import { notSupported } from '../errors/define.js';
import { wrongVariableValue } from '../errors/session.js';
import type { SqlMode } from './environment.js';

export const DEFAULT_SQL_MODE =
  'ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';

/** In the order in which MySQL prints them. */
const NAMES = `REAL_AS_FLOAT PIPES_AS_CONCAT ANSI_QUOTES IGNORE_SPACE ONLY_FULL_GROUP_BY NO_UNSIGNED_SUBTRACTION
  NO_DIR_IN_CREATE ANSI NO_AUTO_VALUE_ON_ZERO NO_BACKSLASH_ESCAPES STRICT_TRANS_TABLES STRICT_ALL_TABLES NO_ZERO_IN_DATE
  NO_ZERO_DATE ALLOW_INVALID_DATES ERROR_FOR_DIVISION_BY_ZERO TRADITIONAL HIGH_NOT_PRECEDENCE NO_ENGINE_SUBSTITUTION
  TIME_TRUNCATE_FRACTIONAL`.split(/\s+/);

const COMBINATIONS = new Map([
  ['ANSI', 'REAL_AS_FLOAT,PIPES_AS_CONCAT,ANSI_QUOTES,IGNORE_SPACE,ONLY_FULL_GROUP_BY'],
  [
    'TRADITIONAL',
    'STRICT_TRANS_TABLES,STRICT_ALL_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION',
  ],
]);

/** MySQL 8 dropped it, but the dumps of 5.7 and MariaDB set it, and it only forbids what can no longer happen. */
const OBSOLETE = 'NO_AUTO_CREATE_USER';

/** Also gives the text in MySQL's canonical form. */
export function parseSqlMode(text: string): { mode: SqlMode; text: string } {
  const names = new Set<string>();
  for (const written of text.split(',')) {
    const name = written.trim().toUpperCase();
    if (name === '' || name === OBSOLETE) continue;
    if (name === 'PAD_CHAR_TO_FULL_LENGTH') throw notSupported(`sql_mode ${name}`);
    if (!NAMES.includes(name)) throw wrongVariableValue('sql_mode', written);
    for (const each of [name, ...(COMBINATIONS.get(name)?.split(',') ?? [])]) names.add(each);
  }
  const mode: SqlMode = {
    strict: names.has('STRICT_TRANS_TABLES') || names.has('STRICT_ALL_TABLES'),
    onlyFullGroupBy: names.has('ONLY_FULL_GROUP_BY'),
    ansiQuotes: names.has('ANSI_QUOTES'),
    pipesAsConcat: names.has('PIPES_AS_CONCAT'),
    noBackslashEscapes: names.has('NO_BACKSLASH_ESCAPES'),
    highNotPrecedence: names.has('HIGH_NOT_PRECEDENCE'),
    ignoreSpace: names.has('IGNORE_SPACE'),
    noAutoValueOnZero: names.has('NO_AUTO_VALUE_ON_ZERO'),
    noZeroDate: names.has('NO_ZERO_DATE'),
    noZeroInDate: names.has('NO_ZERO_IN_DATE'),
    allowInvalidDates: names.has('ALLOW_INVALID_DATES'),
    errorForDivisionByZero: names.has('ERROR_FOR_DIVISION_BY_ZERO'),
    noUnsignedSubtraction: names.has('NO_UNSIGNED_SUBTRACTION'),
    truncateFractions: names.has('TIME_TRUNCATE_FRACTIONAL'),
  };
  return { mode, text: NAMES.filter((name) => names.has(name)).join() };
}
