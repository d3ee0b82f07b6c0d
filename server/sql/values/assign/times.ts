/** Storing into DATE, TIME, DATETIME and TIMESTAMP columns. */
import type { SqlError } from '../../errors/define.js';
import { dataTruncated, incorrectTemporalForColumn, outOfRange, skippedTimestamp } from '../../errors/values.js';
import { fractionFitter } from '../convert/cast.js';
import { dateTimeReader, hasForbiddenZero, textOf, timeReader } from '../convert/to-temporal.js';
import type { Environment } from '../environment.js';
import { daysInMonth, isCompleteDate } from '../temporal/calendar.js';
import { DateTime } from '../temporal/date-time.js';
import { parseDateTime } from '../temporal/parse.js';
import { MAX_TIME } from '../temporal/time.js';
import type { SqlType, TimeType } from '../type.js';
import type { Value } from '../value.js';
import type { Assign } from './assign.js';

type Problem = (column: string, row: number) => SqlError;

const MAX_TIMESTAMP_SECONDS = 2 ** 31 - 1;

export function timeAssigner(from: SqlType, to: TimeType, column: string): Assign {
  const read = timeReader(from);
  const fit = fractionFitter(to);
  const report = reporter(from, 'time', column);
  return (value, environment, row) => {
    const parsed = read(value);
    if (!parsed || parsed.truncated) {
      report(parsed && Math.abs(parsed.value) === MAX_TIME ? outOfRange : dataTruncated, value, environment, row);
    }
    return parsed ? fit(parsed.value, environment) : 0;
  };
}

export function dateAssigner(from: SqlType, to: SqlType, column: string): Assign {
  const read = dateTimeReader(from);
  const text = textOf(from);
  const report = reporter(from, to.kind === 'date' ? 'date' : 'datetime', column);
  const accept = (value: Value, environment: Environment, row: number): DateTime => {
    const parsed = read(value, environment);
    if (parsed && !hasForbiddenZero(parsed.value.date, environment)) {
      if (parsed.truncated) report(dataTruncated, value, environment, row);
      return parsed.value;
    }
    report(parsed || parseDateTime(text(value), true) ? outOfRange : dataTruncated, value, environment, row);
    return DateTime.ZERO;
  };

  if (!('fraction' in to)) {
    return (value, environment, row) => {
      const { date, time } = accept(value, environment, row);
      if (time !== 0) environment.warn(dataTruncated(column, row), 'Note');
      return date;
    };
  }
  const fit = fractionFitter(to);
  return (value, environment, row) => {
    const local = fit(accept(value, environment, row), environment) as DateTime;
    if (to.kind === 'datetime' || local.compare(DateTime.ZERO) === 0) return local;
    const stored = asTimestamp(local, environment);
    if (!stored) report(outOfRange, value, environment, row);
    else if (stored.compare(local) !== 0) report(skippedTimestamp, value, environment, row);
    return stored ?? DateTime.ZERO;
  };
}

/** What a TIMESTAMP reads back as, which differs in an hour that the clocks skip. Undefined out of its range. */
function asTimestamp(local: DateTime, { timeZone }: Environment): DateTime | undefined {
  if (!isCompleteDate(local.date) || local.day > daysInMonth(local.year, local.month)) return undefined;
  const utc = timeZone.toUtc(local);
  const seconds = utc.unixSeconds;
  return seconds >= 1 && seconds <= MAX_TIMESTAMP_SECONDS ? timeZone.fromUtc(utc) : undefined;
}

/** Whatever is wrong, a strict write calls it an incorrect value. */
function reporter(from: SqlType, typeName: string, column: string) {
  const text = textOf(from);
  return (problem: Problem, value: Value, environment: Environment, row: number) =>
    environment.complain(
      environment.strict ? incorrectTemporalForColumn(typeName, text(value), column, row) : problem(column, row),
    );
}
