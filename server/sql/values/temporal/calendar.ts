/**
 * A date is the number yyyymmdd. It sorts and prints cheaply, and can hold what a count of days cannot: the zero date,
 * and dates whose month or day is zero.
 */

/** The day numbers of 1970-01-01 and 9999-12-31. */
export const UNIX_EPOCH_DAY = 719_528;
const MAX_DAY = 3_652_424;

const DAYS_BEFORE_MONTH = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

export function packDate(year: number, month: number, day: number): number {
  return year * 10_000 + month * 100 + day;
}

export function yearOf(date: number): number {
  return (date / 10_000) | 0;
}

export function monthOf(date: number): number {
  return ((date / 100) | 0) % 100;
}

export function dayOf(date: number): number {
  return date % 100;
}

/** MySQL's year 0 is not one. */
function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || (year % 400 === 0 && year !== 0));
}

export function daysInMonth(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

/** Whether neither the month nor the day is zero. */
export function isCompleteDate(date: number): boolean {
  return monthOf(date) !== 0 && dayOf(date) !== 0;
}

/** As TO_DAYS() counts: 0000-01-01 is day 1. */
export function dayNumber(date: number): number {
  const year = yearOf(date);
  return daysBeforeYear(year) + daysBeforeMonth(year, monthOf(date)) + dayOf(date);
}

/** The zero date for a number outside the calendar. */
export function dateOfDayNumber(days: number): number {
  if (days < 1 || days > MAX_DAY) return 0;
  let year = Math.floor(days / 365.2425) + 1;
  while (daysBeforeYear(year) >= days) year--;
  const dayOfYear = days - daysBeforeYear(year);
  let month = Math.min((dayOfYear >> 5) + 2, 12);
  while (daysBeforeMonth(year, month) >= dayOfYear) month--;
  return packDate(year, month, dayOfYear - daysBeforeMonth(year, month));
}

/** Two-digit years stand for 1970 to 2069. */
export function fullYear(shortYear: number): number {
  return shortYear + (shortYear < 70 ? 2000 : 1900);
}

export function formatDate(date: number): string {
  return `${String(yearOf(date)).padStart(4, '0')}-${twoDigits(monthOf(date))}-${twoDigits(dayOf(date))}`;
}

export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}

function daysBeforeYear(year: number): number {
  if (year === 0) return 0;
  const past = year - 1;
  return year * 365 + (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0);
}

function daysBeforeMonth(year: number, month: number): number {
  return DAYS_BEFORE_MONTH[month] + (month > 2 && isLeapYear(year) ? 1 : 0);
}
