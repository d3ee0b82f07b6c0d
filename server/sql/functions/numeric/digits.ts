/** Numbers as text: in other bases, grouped by thousands, or in units of size and time. */
import { unknownLocale } from '../../errors/functions.js';
import {
  asNumber,
  Decimal,
  type Integer,
  isHexLiteral,
  MAX_SCALE,
  numericType,
  roundHalfEven,
} from '../../values/index.js';
import { type Chapter, scalar, scalarOrNull } from '../define.js';
import { rememberLast } from '../memo.js';
import { bits, count, double, ifNull, optional, parameter, word } from '../parameters.js';
import { newText } from '../results.js';
import { roundDouble } from './rounding.js';

const MAX_UNSIGNED = 2n ** 64n - 1n;
const MAX_SIGNED = 2n ** 63n - 1n;
const IN_ANY_BASE = newText(65);
const GROUPED = newText(([length]) => (length * 4) / 3 + MAX_SCALE + 2);

const BYTE_UNITS = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'].map((name, index) => ({
  name,
  size: 1024 ** (index + 1),
}));
const TIME_UNITS = Object.entries({ ns: 1e3, us: 1e6, ms: 1e9, s: 1e12, min: 60e12, h: 3600e12, d: 86_400e12 }).map(
  ([name, size]) => ({ name, size }),
);

/** Digits in some base, or a value of bits, which has no base. */
const numeral = parameter<string | Integer>((argument) =>
  argument.type.kind === 'bit' || isHexLiteral(argument.type) ? bits.read(argument) : word.read(argument),
);

const groupingOf = rememberLast((locale) => {
  const tag = locale.replace('_', '-');
  const known = /^[a-z]{2}-[a-z]{2}$/i.test(tag) && Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  const options = { minimumFractionDigits: 1, numberingSystem: 'latn', useGrouping: true };
  return { known, style: new Intl.NumberFormat(known ? tag : 'en-US', options) };
});

const number = parameter<Integer | Decimal>(asNumber);

export const DIGITS: Chapter = {
  conv: scalarOrNull([numeral, count, count], IN_ANY_BASE, (given, from, to) => changeBase(given, from, to)),
  bin: scalarOrNull([numeral], IN_ANY_BASE, (given) => changeBase(given, 10, 2)),
  oct: scalarOrNull([numeral], IN_ANY_BASE, (given) => changeBase(given, 10, 8)),
  format: scalar(
    [number, count, optional(ifNull(word, 'NULL'), 'en_US')],
    GROUPED,
    (value, places, name, frame, { args }) => {
      const { known, style } = groupingOf(name);
      if (!known) frame.warn(unknownLocale(name));
      const scale = Math.max(0, Math.min(places, MAX_SCALE));
      const approximate = numericType(args[0].type).kind === 'float';
      const exact = approximate ? Decimal.fromDouble(roundDouble(value as number, scale, roundHalfEven)) : value;
      return grouped((exact instanceof Decimal ? exact : Decimal.fromInteger(exact)).round(scale), style);
    },
  ),
  format_bytes: scalar(
    [double],
    newText(11),
    (size) => inUnits(size, BYTE_UNITS) ?? `${String(Math.trunc(size)).padStart(4)} bytes`,
  ),
  format_pico_time: scalar(
    [double],
    newText(11),
    (time) => inUnits(time, TIME_UNITS) ?? `${String(Math.trunc(time)).padStart(3)} ps`,
  ),
};

/** A negative base means that the number is signed. */
function changeBase(given: string | Integer, from: number, to: number): string | null {
  if (given === '' || [from, to].some((base) => Math.abs(base) < 2 || Math.abs(base) > 36)) return null;
  const value = typeof given === 'string' ? parseDigits(given, from) : BigInt(given);
  return (to < 0 ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)).toString(Math.abs(to)).toUpperCase();
}

/** Stops at the first character that is no digit, and saturates. */
function parseDigits(text: string, from: number): bigint {
  const base = Math.abs(from);
  const negative = text.trimStart().startsWith('-');
  const limit = from > 0 ? MAX_UNSIGNED : MAX_SIGNED + BigInt(negative);
  let value = 0n;
  for (const character of text.replace(/^\s*[+-]?/, '')) {
    const digit = parseInt(character, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value > limit) return negative && from < 0 ? -limit : limit;
  }
  return negative ? -value : value;
}

/** `Intl` writes only the whole part and the point, for it cannot keep 30 digits of a fraction. */
function grouped(value: Decimal, style: Intl.NumberFormat): string {
  const [whole, fraction = ''] = value.abs().toString().split('.');
  const parts = style.formatToParts(BigInt(whole)).slice(0, fraction === '' ? -2 : -1);
  const written = parts.map((part) => part.value.replace(/\s/, ' ').replace('’', "'")).join('');
  return (value.sign < 0 ? '-' : '') + written + fraction;
}

function inUnits(value: number, units: readonly { name: string; size: number }[]): string | undefined {
  const unit = units.findLast(({ size }) => Math.abs(value) >= size);
  if (!unit) return undefined;
  const scaled = value / unit.size;
  return `${Math.abs(scaled) >= 100_000 ? scaled.toExponential(2).replace(/\+(\d)$/, '+0$1') : scaled.toFixed(2)} ${unit.name}`;
}
