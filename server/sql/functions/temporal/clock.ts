/** The present moment, Unix time and time zones. A statement reads the clock once; only SYSDATE() reads it again. */
import type { Frame } from '../../context.js';
import { wrongParameters } from '../../errors/functions.js';
import { precisionTooBig } from '../../errors/schema.js';
import {
  DateTime,
  dateTimeType,
  Decimal,
  decimalType,
  fractionOf,
  isCompleteDate,
  MAX_FRACTION,
  MICROS_PER_SECOND,
  scaleOf,
  TimeZone,
  timeType,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, DATE, type SqlType } from '../../values/type.js';
import { apply, applyOrNull, type Chapter, define, perCall, perStatement, scalarOrNull } from '../define.js';
import { rememberLast } from '../memo.js';
import { decimal, knownCount, word } from '../parameters.js';
import type { Call } from '../types.js';
import { moment, realMoment } from './arguments.js';
import { formatMoment } from './format.js';

/** 3001-01-18 23:59:59 UTC, the end of the range in which MySQL converts. */
const MAX_UNIX_SECONDS = 32_536_771_199;

type Clock = (frame: Frame) => DateTime;

const local: Clock = (frame) => frame.timeZone.at(frame.startMicros);
const utc: Clock = (frame) => TimeZone.UTC.at(frame.startMicros);
const running: Clock = (frame) => frame.timeZone.at(Date.now() * 1000);
const zoneNamed = () => rememberLast((name) => TimeZone.parse(name));
const [sourceZone, targetZone] = [zoneNamed(), zoneNamed()];

const now = perStatement(currentMoment(local));
const today = currentDate(local);
const timeOfDay = currentTime(local);

export const CLOCK: Chapter = {
  now,
  current_timestamp: now,
  localtime: now,
  localtimestamp: now,
  utc_timestamp: perStatement(currentMoment(utc)),
  sysdate: perCall(currentMoment(running)),
  curdate: today,
  current_date: today,
  utc_date: currentDate(utc),
  curtime: timeOfDay,
  current_time: timeOfDay,
  utc_time: currentTime(utc),

  unix_timestamp: perStatement(define(0, 1, unixTimestamp)),
  from_unixtime: define(1, 2, fromUnixTime),
  convert_tz: scalarOrNull(
    [realMoment, word, word],
    ({ args }) => dateTimeType(fractionOf(args[0])),
    (value, fromName, toName) => {
      const from = sourceZone(fromName);
      const to = targetZone(toName);
      if (!from || !to) return null;
      const universal = from.toUtc(value);
      return isUnixTime(universal.unixSeconds) ? to.fromUtc(universal) : value;
    },
  ),
};

function currentMoment(clock: Clock) {
  return define(0, 1, (call) => {
    const fraction = fractionAsked(call);
    return reading(dateTimeType(fraction), (frame) => clock(frame).truncate(fraction));
  });
}

function currentDate(clock: Clock) {
  return perStatement(define(0, 0, () => reading(DATE, (frame) => clock(frame).date)));
}

function currentTime(clock: Clock) {
  return perStatement(
    define(0, 1, (call) => {
      const fraction = fractionAsked(call);
      return reading(timeType(fraction), (frame) => clock(frame).truncate(fraction).time);
    }),
  );
}

function reading(type: SqlType, read: (frame: Frame) => DateTime | number): Operand {
  return { type, nullable: false, evaluate: (_row, frame) => read(frame) };
}

function fractionAsked({ args, name }: Call): number {
  const fraction = args.length === 0 ? 0 : knownCount(args[0]);
  if (fraction === undefined || fraction < 0) throw wrongParameters(name);
  if (fraction > MAX_FRACTION) throw precisionTooBig(fraction, name, MAX_FRACTION);
  return fraction;
}

/** A moment outside the range gives 0. */
function unixTimestamp({ args }: Call): Operand {
  if (args.length === 0) return reading(BIGINT, (frame) => Math.floor(frame.startMicros / MICROS_PER_SECOND));
  const fraction = fractionOf(args[0]);
  const type = fraction === 0 ? BIGINT : decimalType(12 + fraction, fraction);
  return apply([moment.read(args[0])], type, (value, frame) => {
    const seconds = isCompleteDate(value.date) ? frame.timeZone.toUtc(value).unixSeconds : 0;
    if (!isUnixTime(seconds)) return fraction === 0 ? 0 : Decimal.ZERO;
    return fraction === 0 ? seconds : Decimal.fromInteger(seconds).add(new Decimal(value.microsecond, MAX_FRACTION));
  });
}

function fromUnixTime(call: Call): Operand {
  const [given] = call.args;
  const type = dateTimeType(Math.min(scaleOf(given.type), MAX_FRACTION));
  const converted = applyOrNull([decimal.read(given)], type, (value, frame) => {
    const exact = value.round(MAX_FRACTION);
    const whole = exact.round(0, 'truncate');
    if (exact.sign < 0 || whole.unscaled > MAX_UNIX_SECONDS) return null;
    return frame.timeZone.fromUtc(DateTime.fromUnix(Number(whole.unscaled), Number(exact.sub(whole).unscaled)));
  });
  return call.args.length === 1
    ? converted
    : (formatMoment.compile({ ...call, args: [converted, call.args[1]] }) as Operand);
}

function isUnixTime(seconds: number): boolean {
  return seconds >= 1 && seconds <= MAX_UNIX_SECONDS;
}
