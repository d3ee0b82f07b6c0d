import type { SqlError } from '../errors/define.js';
import type { TimeZone } from './temporal/time-zone.js';

/** The flags of `sql_mode` that change what a statement means. */
export interface SqlMode {
  readonly strict: boolean;
  readonly onlyFullGroupBy: boolean;
  readonly ansiQuotes: boolean;
  readonly pipesAsConcat: boolean;
  readonly noBackslashEscapes: boolean;
  readonly highNotPrecedence: boolean;
  readonly ignoreSpace: boolean;
  readonly noAutoValueOnZero: boolean;
  readonly noZeroDate: boolean;
  readonly noZeroInDate: boolean;
  readonly allowInvalidDates: boolean;
  readonly errorForDivisionByZero: boolean;
  readonly noUnsignedSubtraction: boolean;
  readonly truncateFractions: boolean;
}

/** What converting a value needs to know of the statement that asks. */
export interface Environment {
  readonly mode: SqlMode;
  readonly timeZone: TimeZone;
  /** In Unix microseconds. A TIME that becomes a date takes this moment's day. */
  readonly startMicros: number;
  /** Whether `complain` throws. */
  readonly strict: boolean;
  /** Bad or lost data. A strict write without IGNORE throws it; anything else keeps it as a warning. */
  complain(problem: SqlError): void;
  /** Never throws. */
  warn(warning: SqlError, level?: 'Note' | 'Warning'): void;
}
