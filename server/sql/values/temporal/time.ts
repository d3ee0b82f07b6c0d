/** A TIME is a signed count of microseconds: a time of day, or a duration of up to 839 hours. */
import { twoDigits } from './calendar.js';

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR;
export const SECONDS_PER_DAY = 86_400;
export const MAX_FRACTION = 6;
export const MAX_TIME = packTime(838, 59, 59);

/** The microseconds in the last digit of a time, by how many digits of a second it has. */
const STEPS = [1_000_000, 100_000, 10_000, 1000, 100, 10, 1];

export interface TimeFields {
  readonly negative: boolean;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

export function packTime(hour: number, minute: number, second: number, microsecond = 0): number {
  return ((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND + microsecond;
}

export function timeFields(time: number): TimeFields {
  const micros = Math.abs(time);
  const seconds = Math.floor(micros / MICROS_PER_SECOND);
  return {
    negative: time < 0,
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    microsecond: micros - seconds * MICROS_PER_SECOND,
  };
}

/** A tie goes away from zero. */
export function roundTime(time: number, fraction: number): number {
  return truncateTime(time + Math.sign(time) * Math.floor(STEPS[fraction] / 2), fraction);
}

export function truncateTime(time: number, fraction: number): number {
  return time - (time % STEPS[fraction]);
}

export function clampTime(time: number): number {
  return Math.max(-MAX_TIME, Math.min(time, MAX_TIME));
}

export function formatTime(time: number, fraction: number): string {
  const { negative, hour, minute, second, microsecond } = timeFields(time);
  const whole = `${negative ? '-' : ''}${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}`;
  return fraction === 0 ? whole : `${whole}.${String(microsecond).padStart(MAX_FRACTION, '0').slice(0, fraction)}`;
}
