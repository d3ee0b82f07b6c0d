/** A date and a time of day, in no time zone. */
import {
  dateOfDayNumber,
  dayNumber,
  dayOf,
  daysInMonth,
  formatDate,
  isCompleteDate,
  monthOf,
  packDate,
  UNIX_EPOCH_DAY,
  yearOf,
} from './calendar.js';
import {
  formatTime,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  packTime,
  roundTime,
  SECONDS_PER_DAY,
  truncateTime,
} from './time.js';

export class DateTime {
  static readonly ZERO = new DateTime(0, 0);

  constructor(
    /** The number yyyymmdd. */
    readonly date: number,
    /** Microseconds since midnight. */
    readonly time: number,
    /**
     * This is the second time that the clocks show it, as they were put back. No comparison looks at that, but without
     * it a TIMESTAMP that is read and written again would move by an hour.
     */
    readonly repeated = false,
  ) {}

  static of(year: number, month: number, day: number, hour = 0, minute = 0, second = 0, microsecond = 0): DateTime {
    return new DateTime(packDate(year, month, day), packTime(hour, minute, second, microsecond));
  }

  static fromUnix(seconds: number, microsecond = 0): DateTime {
    const days = Math.floor(seconds / SECONDS_PER_DAY);
    const time = (seconds - days * SECONDS_PER_DAY) * MICROS_PER_SECOND + microsecond;
    return new DateTime(dateOfDayNumber(days + UNIX_EPOCH_DAY), time);
  }

  static fromPackedSeconds(packed: number, microsecond: number): DateTime {
    const seconds = packed % SECONDS_PER_DAY;
    return new DateTime((packed - seconds) / SECONDS_PER_DAY, seconds * MICROS_PER_SECOND + microsecond);
  }

  get year(): number {
    return yearOf(this.date);
  }

  get month(): number {
    return monthOf(this.date);
  }

  get day(): number {
    return dayOf(this.date);
  }

  get hour(): number {
    return Math.floor(this.time / MICROS_PER_HOUR);
  }

  get minute(): number {
    return Math.floor(this.time / MICROS_PER_MINUTE) % 60;
  }

  get second(): number {
    return Math.floor(this.time / MICROS_PER_SECOND) % 60;
  }

  get microsecond(): number {
    return this.time % MICROS_PER_SECOND;
  }

  /** Whole seconds since 1970, reading this as UTC. */
  get unixSeconds(): number {
    return (dayNumber(this.date) - UNIX_EPOCH_DAY) * SECONDS_PER_DAY + Math.floor(this.time / MICROS_PER_SECOND);
  }

  /** The date and the whole seconds as one safe integer that sorts as they do. */
  get packedSeconds(): number {
    return this.date * SECONDS_PER_DAY + Math.floor(this.time / MICROS_PER_SECOND);
  }

  compare(other: DateTime): number {
    return this.date - other.date || this.time - other.time;
  }

  /** Undefined outside the calendar. Days come apart because a long span of microseconds is not a safe integer. */
  addMicros(micros: number, days = 0): DateTime | undefined {
    const total = this.time + micros;
    const carried = Math.floor(total / MICROS_PER_DAY);
    const date = dateOfDayNumber(dayNumber(this.date) + days + carried);
    return date === 0 ? undefined : new DateTime(date, total - carried * MICROS_PER_DAY);
  }

  /** Undefined outside the calendar. A day that the month lacks becomes its last. */
  addMonths(months: number): DateTime | undefined {
    const total = this.year * 12 + this.month - 1 + months;
    if (total < 0 || total >= 10_000 * 12) return undefined;
    const year = Math.floor(total / 12);
    const month = (total % 12) + 1;
    return new DateTime(packDate(year, month, Math.min(this.day, daysInMonth(year, month))), this.time);
  }

  /** Truncates instead where there is no next day to round up to. */
  round(fraction: number): DateTime {
    const time = roundTime(this.time, fraction);
    if (time === this.time) return this;
    if (time < MICROS_PER_DAY) return new DateTime(this.date, time, this.repeated);
    return (isCompleteDate(this.date) ? this.addMicros(time - this.time) : undefined) ?? this.truncate(fraction);
  }

  truncate(fraction: number): DateTime {
    const time = truncateTime(this.time, fraction);
    return time === this.time ? this : new DateTime(this.date, time, this.repeated);
  }

  format(fraction: number): string {
    return `${formatDate(this.date)} ${formatTime(this.time, fraction)}`;
  }
}
