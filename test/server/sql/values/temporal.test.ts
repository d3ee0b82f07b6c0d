import { expect, test } from 'vitest';
import {
  dateOfDayNumber,
  DateTime,
  dayNumber,
  formatTime,
  packDate,
  parseDateTime,
  parseTime,
  TimeZone,
  UNIX_EPOCH_DAY,
} from '../../../../server/sql/values/index.js';

const at = (text) => parseDateTime(text)!.value;

test('day numbers agree with the Gregorian calendar', () => {
  for (let day = 366; day <= 3_652_424; day += day < 730_000 || day > 732_000 ? 97 : 1) {
    const reference = new Date((day - UNIX_EPOCH_DAY) * 86_400_000);
    const date = packDate(reference.getUTCFullYear(), reference.getUTCMonth() + 1, reference.getUTCDate());
    expect([dateOfDayNumber(day), dayNumber(date)]).toEqual([date, day]);
  }
});

test.each([
  ['2012^12^31 11+30+45', '2012-12-31 11:30:45.000000'],
  ['12/12/31T11:30', '2012-12-31 11:30:00.000000'],
  ['70-1-2 3:4:5.6', '1970-01-02 03:04:05.600000'],
  ['070523091528', '2007-05-23 09:15:28.000000'],
  ['20070523', '2007-05-23 00:00:00.000000'],
  ['2020-12-31 23:59:59.9999995', '2021-01-01 00:00:00.000000'],
  ['00-00-00', '0000-00-00 00:00:00.000000'],
  ['071122129015', undefined],
  ['10:45:15', undefined],
  ['01:02:03.456789', undefined],
  ['2021-02-29', undefined],
  ['2020-01', undefined],
])('the date %s is %s', (text, expected) => {
  expect(parseDateTime(text)?.value.format(6)).toBe(expected);
});

test.each([
  ['11:12', '11:12:00.0'],
  ['1112', '00:11:12.0'],
  ['-2 03:04:05.6', '-51:04:05.6'],
  ['850:00:00', '838:59:59.0'],
  ['2012-12-31 11:30:45', '11:30:45.0'],
  ['109712', undefined],
])('the time %s is %s', (text, expected) => {
  const parsed = parseTime(text);
  expect(parsed && formatTime(parsed.value, 1)).toBe(expected);
});

test('arithmetic stays within the calendar', () => {
  expect(at('2020-01-31').addMonths(1)).toEqual(at('2020-02-29'));
  expect(at('2020-03-01').addMicros(-1)).toEqual(at('2020-02-29 23:59:59.999999'));
  expect(at('9999-12-31').addMicros(0, 1)).toBeUndefined();
  expect(at('1999-12-31 23:59:59.5').round(0)).toEqual(at('2000-01-01'));
});

test('a named zone skips and repeats an hour', () => {
  const zone = TimeZone.parse('America/New_York')!;
  expect(zone.fromUtc(at('2021-07-01 12:00:00'))).toEqual(at('2021-07-01 08:00:00'));
  expect(zone.toUtc(at('2021-03-14 02:30:00'))).toEqual(at('2021-03-14 07:00:00'));
  expect(zone.toUtc(at('2021-11-07 01:30:00'))).toEqual(at('2021-11-07 05:30:00'));
  expect(zone.toUtc(DateTime.ZERO)).toBe(DateTime.ZERO);
});

test('every moment comes back from local time, in the repeated hour too', () => {
  for (const zone of ['Europe/London', 'America/New_York', 'Australia/Lord_Howe'].map(TimeZone.parse)) {
    for (let seconds = 1_609_459_200; seconds < 1_640_995_200; seconds += 1800) {
      const utc = DateTime.fromUnix(seconds);
      if (zone!.isSteadyAround(utc)) continue;
      expect(zone!.toUtc(zone!.fromUtc(utc))).toEqual(utc);
    }
  }
});

test('offsets run from -13:59 to +14:00', () => {
  const names = ['+5:30', '-13:59', '+14:00', '-14:00', '+01:60', 'Mars/Olympus'].map(
    (text) => TimeZone.parse(text)?.name,
  );
  expect(names).toEqual(['+05:30', '-13:59', '+14:00', undefined, undefined, undefined]);
});
