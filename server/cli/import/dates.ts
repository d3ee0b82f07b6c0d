/** Dates as they are written year first, day first or month first, with or without a time. */
import { daysInMonth } from '../../sql/values/index.js';

export type DateOrder = 'dmy' | 'mdy';

const TIME = String.raw`(?:[T ]\s*(\d\d?):(\d\d)(?::(\d\d)(\.\d{1,6})?)?\s*(am|pm)?)?`;
const YEAR_FIRST = new RegExp(String.raw`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)${TIME}$`, 'i');
const YEAR_LAST = new RegExp(String.raw`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})${TIME}$`, 'i');

/** As SQL writes it, if the cell is a date. One with dots has its day first everywhere. */
export function readDate(cell: string, order: DateOrder): string | undefined {
  const yearFirst = YEAR_FIRST.exec(cell);
  const match = yearFirst ?? YEAR_LAST.exec(cell);
  if (!match) return undefined;
  const [a, b, c] = match.slice(1, 4).map(Number);
  const [year, month, day] = yearFirst ? [a, b, c] : order === 'dmy' || /^\d+\./.test(cell) ? [c, b, a] : [c, a, b];
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  const date = `${String(year).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`;

  const [written, minute, second = '00', fraction = '', half] = match.slice(4) as (string | undefined)[];
  if (written === undefined) return date;
  const hour = half ? (Number(written) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(written);
  return hour < 24 && Number(minute) < 60 && Number(second) < 60
    ? `${date} ${twoDigits(hour)}:${minute}:${second}${fraction}`
    : undefined;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

/** The narrowest type that holds all the dates that it has been shown. */
export class DateType {
  private length = 0;

  add(date: string): void {
    this.length = Math.max(this.length, date.length);
  }

  sql(): string {
    const fraction = this.length - 'yyyy-mm-dd hh:mm:ss.'.length;
    return this.length === 'yyyy-mm-dd'.length ? 'DATE' : fraction > 0 ? `DATETIME(${fraction})` : 'DATETIME';
  }
}
