/** Time zones. The rules of a named zone come from `Intl`, which is asked only for the offset at a whole second. */
import { DateTime } from './date-time.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from './time.js';

/** Seconds east of UTC at a moment in Unix seconds. */
type OffsetRule = (unixSeconds: number) => number;

const MAX_CACHED_DAYS = 40_000;
/** By lower-case name. Only real zones enter, which bounds it. */
const namedRules = new Map<string, OffsetRule>();

export class TimeZone {
  static readonly UTC = new TimeZone('+00:00', () => 0);
  static readonly SYSTEM = new TimeZone('SYSTEM', systemRule());

  private constructor(
    readonly name: string,
    readonly offsetAt: OffsetRule,
  ) {}

  /** Reads `SYSTEM`, an offset such as `+05:30`, or a name such as `Europe/Oslo`. */
  static parse(text: string): TimeZone | undefined {
    if (text.toUpperCase() === 'SYSTEM') return TimeZone.SYSTEM;
    const offset = parseOffset(text);
    if (offset !== undefined) return new TimeZone(text[0] + text.slice(1).padStart(5, '0'), () => offset);
    const rule = /^[a-z]/i.test(text) ? namedRule(text) : undefined;
    return rule && new TimeZone(text, rule);
  }

  at(unixMicros: number): DateTime {
    const seconds = Math.floor(unixMicros / MICROS_PER_SECOND);
    return this.fromUtc(DateTime.fromUnix(seconds, unixMicros - seconds * MICROS_PER_SECOND));
  }

  /** The zero date stays as it is. */
  fromUtc(utc: DateTime): DateTime {
    if (utc.date === 0) return utc;
    const seconds = utc.unixSeconds;
    const offset = this.offsetAt(seconds);
    const local = shifted(utc, offset);
    const putBack = this.offsetAt(seconds - SECONDS_PER_DAY) - offset;
    const isRepeated = putBack > 0 && this.offsetAt(seconds - putBack) !== offset;
    return isRepeated ? new DateTime(local.date, local.time, true) : local;
  }

  /** A time that the clocks pass twice is the first, unless it says otherwise; one that they skip is the moment of the change. */
  toUtc(local: DateTime): DateTime {
    if (local.date === 0) return local;
    const seconds = local.unixSeconds;
    const before = this.offsetAt(seconds - SECONDS_PER_DAY);
    const after = this.offsetAt(seconds + SECONDS_PER_DAY);
    if (before === after) return shifted(local, -before);
    const candidates = local.repeated ? [after, before] : [before, after];
    const offset = candidates.find((candidate) => this.offsetAt(seconds - candidate) === candidate);
    if (offset !== undefined) return shifted(new DateTime(local.date, local.time), -offset);
    return DateTime.fromUnix(this.changeBetween(seconds - after, seconds - before), local.microsecond);
  }

  /** Whether the clocks are left alone for a day on either side, so that local times there sort as UTC does. */
  isSteadyAround(local: DateTime): boolean {
    const seconds = local.unixSeconds;
    return this.offsetAt(seconds - SECONDS_PER_DAY) === this.offsetAt(seconds + SECONDS_PER_DAY);
  }

  private changeBetween(low: number, high: number): number {
    const before = this.offsetAt(low);
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.offsetAt(middle) === before) low = middle;
      else high = middle;
    }
    return high;
  }
}

/** Reads `-13:59` to `+14:00`, as seconds. */
export function parseOffset(text: string): number | undefined {
  const match = /^([+-])(\d{1,2}):([0-5]\d)$/.exec(text);
  if (!match) return undefined;
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60;
  if (match[1] === '+') return seconds <= 14 * 3600 ? seconds : undefined;
  return seconds < 14 * 3600 ? 0 - seconds : undefined;
}

function shifted(value: DateTime, seconds: number): DateTime {
  return seconds === 0 ? value : (value.addMicros(seconds * MICROS_PER_SECOND) ?? value);
}

/** Found at first use: loading the zone data would slow every start. */
function systemRule(): OffsetRule {
  let rule: OffsetRule | undefined;
  const find = (): OffsetRule => {
    const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
    return (timeZone && timeZone !== 'UTC' ? namedRule(timeZone) : undefined) ?? (() => 0);
  };
  return (seconds) => (rule ??= find())(seconds);
}

function namedRule(name: string): OffsetRule | undefined {
  const key = name.toLowerCase();
  try {
    const rule = namedRules.get(key) ?? cachedByDay(intlRule(name));
    namedRules.set(key, rule);
    return rule;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function intlRule(timeZone: string): OffsetRule {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  return (unixSeconds) => {
    const match = /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(unixSeconds * 1000));
    if (!match) return 0;
    const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
    return match[1] === '+' ? seconds : 0 - seconds;
  };
}

/** `Intl` is slow, and a day that ends with the offset that it began with has that offset throughout. */
function cachedByDay(rule: OffsetRule): OffsetRule {
  const offsets = new Map<number, number>();
  const atMidnight = (day: number): number => {
    let offset = offsets.get(day);
    if (offset === undefined) {
      if (offsets.size >= MAX_CACHED_DAYS) offsets.clear();
      offsets.set(day, (offset = rule(day * SECONDS_PER_DAY)));
    }
    return offset;
  };
  return (unixSeconds) => {
    const day = Math.floor(unixSeconds / SECONDS_PER_DAY);
    const offset = atMidnight(day);
    return offset === atMidnight(day + 1) ? offset : rule(unixSeconds);
  };
}
