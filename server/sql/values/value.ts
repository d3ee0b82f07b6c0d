/**
 * A value carries no tag: its `SqlType`, known when the statement is planned, says what it is.
 *
 * | Type                      | Value                                                                |
 * | ------------------------- | -------------------------------------------------------------------- |
 * | integer, bit, year        | a `number` while it is a safe integer, and only beyond that a bigint |
 * | float                     | a `number`                                                           |
 * | decimal                   | a `Decimal`                                                          |
 * | string, enum, set         | a `string`: the text, or under the binary collation one byte a char  |
 * | geometry                  | a `string` of bytes                                                  |
 * | date                      | the `number` yyyymmdd                                                |
 * | time                      | a signed `number` of microseconds                                    |
 * | datetime, timestamp       | a `DateTime`, in the session's time zone; stored timestamps are UTC  |
 * | json                      | a `Json`                                                             |
 */
import type { Decimal } from './decimal.js';
import type { Json } from './json/json.js';
import type { DateTime } from './temporal/date-time.js';

export type Value = null | number | bigint | string | Decimal | DateTime | Json;

export type Row = Value[];
