/** Floating-point numbers as MySQL prints and rounds them. */

export const MAX_FLOAT = 3.4028234663852886e38;

const FLOAT_DIGITS = 6;
const MAX_PLAIN_DIGITS = 15;

/** Rounds as C's `rint` does: a tie goes to the even neighbour. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** The shortest text that reads back as the same double. */
export function formatDouble(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-6 && magnitude < 1e15) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const { digits, point } = significantDigits(magnitude);
  const plain = point > -MAX_PLAIN_DIGITS && (point <= MAX_PLAIN_DIGITS || digits.length > point);
  return (value < 0 ? '-' : '') + (plain ? placePoint(digits, point) : magnitude.toExponential().replace('+', ''));
}

export function formatFloat(value: number): string {
  return formatDouble(Number(value.toPrecision(FLOAT_DIGITS)));
}

/** With exactly `scale` digits after the point, and never an exponent. */
export function formatFixed(value: number, scale: number): string {
  const { digits, point } = significantDigits(Math.abs(value));
  if (digits.length - point > scale) return value.toFixed(scale);
  const [whole, fraction = ''] = placePoint(digits, point).split('.');
  return (value < 0 ? '-' : '') + whole + (scale > 0 ? '.' + fraction.padEnd(scale, '0') : '');
}

/** The value is 0.`digits` times ten to the power `point`. */
function significantDigits(magnitude: number): { digits: string; point: number } {
  const [mantissa, exponent] = magnitude.toExponential().split('e');
  return { digits: mantissa.replace('.', ''), point: Number(exponent) + 1 };
}

function placePoint(digits: string, point: number): string {
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, '0') : `${digits.slice(0, point)}.${digits.slice(point)}`;
}
