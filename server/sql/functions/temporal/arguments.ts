/**
 * How date and time functions read their arguments. Those that only take a date apart accept one whose month or day is
 * zero. Those that count days cannot, and give NULL.
 */
import type { Frame } from '../../context.js';
import { incorrectValue, truncatedValue } from '../../errors/values.js';
import {
  asDateTime,
  clampTime,
  type DateTime,
  dateTimeReader,
  dateTimeType,
  formatter,
  formatTime,
  fractionOf,
  isCompleteDate,
  isTemporal,
  mapOperand,
  MAX_FRACTION,
  MICROS_PER_SECOND,
  type ParsedDateTime,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import type { SqlType } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import type { Typed } from '../define.js';
import { parameter } from '../parameters.js';

/** A date and time that may have zero parts. */
export const moment = parameter<DateTime>((argument) =>
  isTemporal(argument.type) ? asDateTime(argument) : parsed(argument, false),
);

/** A date and time that is in the calendar. */
export const realMoment = parameter<DateTime>((argument) => {
  if (!isTemporal(argument.type)) return parsed(argument, true);
  const operand = asDateTime(argument);
  return mapOperand(operand, operand.type, (value) => (isCompleteDate((value as DateTime).date) ? value : null), true);
});

/** Complains of what is no date, and gives undefined. */
export function momentReader(
  type: SqlType,
  mustBeReal: boolean,
): (value: Value, frame: Frame) => ParsedDateTime | undefined {
  const read = dateTimeReader(type);
  const format = formatter(type);
  return (value, frame) => {
    const result = read(value, frame);
    const date = result?.value.date ?? 0;
    if (!result || (mustBeReal ? !isCompleteDate(date) : date === 0 && frame.mode.noZeroDate)) {
      frame.complain(incorrectValue('datetime', format(value)));
      return undefined;
    }
    if (result.truncated) frame.complain(truncatedValue(result.hasTime ? 'datetime' : 'date', format(value)));
    return result;
  };
}

/** The nearest value that a TIME can hold. */
export function withinTimeRange(micros: number, frame: Frame): number {
  const clamped = clampTime(micros);
  if (clamped !== micros) frame.complain(truncatedValue('time', formatTime(micros, shownFraction(micros))));
  return clamped;
}

/** A time that a function returns as text shows its microseconds only if it has any. */
export function shownFraction(micros: number): number {
  return micros % MICROS_PER_SECOND === 0 ? 0 : MAX_FRACTION;
}

function parsed(argument: Operand, mustBeReal: boolean): Typed<DateTime> {
  const read = momentReader(argument.type, mustBeReal);
  return mapOperand(
    argument,
    dateTimeType(fractionOf(argument)),
    (value, frame) => read(value, frame)?.value ?? null,
    true,
  );
}
