/** Weeks, in the eight ways that MySQL numbers them. */
import { dayNumber, packDate, yearOf } from '../../values/index.js';

/** The bits of a week mode. With the second, days before a year's first week belong to the last week of the year before. */
const STARTS_ON_MONDAY = 1;
export const NO_WEEK_ZERO = 2;
export const ISO_WEEKS = 3;

/** In these modes the first week is the first with four days in the year; in the others, the first whole one. */
const FOUR_DAY_MODES = [1, 3, 4, 6];

/** Monday is 0. */
export function weekdayOf(day: number): number {
  return (day + 5) % 7;
}

export function dayOfYear(date: number): number {
  return dayNumber(date) - newYearsDay(yearOf(date)) + 1;
}

export function newYearsDay(year: number): number {
  return dayNumber(packDate(year, 1, 1));
}

export function weekOf(date: number, mode: number): { year: number; week: number } {
  const day = dayNumber(date);
  let year = yearOf(date);
  if (mode & NO_WEEK_ZERO) {
    if (day < firstWeekStart(year, mode)) year = Math.max(year - 1, 0);
    else if (day >= firstWeekStart(year + 1, mode)) year++;
  }
  return { year, week: Math.floor((day - firstWeekStart(year, mode)) / 7) + 1 };
}

/** The day number on which week 1 starts. */
export function firstWeekStart(year: number, mode: number): number {
  const newYear = newYearsDay(year);
  const daysBefore = (weekdayOf(newYear) + (mode & STARTS_ON_MONDAY ? 0 : 1)) % 7;
  const counts = daysBefore < (FOUR_DAY_MODES.includes(mode & 7) ? 4 : 1);
  return newYear - daysBefore + (counts ? 0 : 7);
}
