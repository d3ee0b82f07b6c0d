import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decimal, formatDouble, formatFloat, normalizeInteger } from '../../../../server/sql/values/index.js';

const parse = (text) => Decimal.parse(text)!;
const decimals = fc
  .tuple(
    fc.oneof(fc.bigInt(-999n, 999n), fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(-(10n ** 30n), 10n ** 30n)),
    fc.nat(10),
  )
  .map(([digits, scale]) => new Decimal(normalizeInteger(digits), scale));
const exact = ({ unscaled, scale }) => BigInt(unscaled) * 10n ** BigInt(40 - scale);

test('arithmetic agrees with bigints, on both sides of the safe integers', () => {
  const agrees = fc.property(decimals, decimals, (a, b) => {
    const results = [a.add(b), a.sub(b), a.mul(b), ...(b.isZero ? [] : [a.mod(b)])];
    const [x, y] = [exact(a), exact(b)];
    expect(results.map(exact)).toEqual([x + y, x - y, (x * y) / 10n ** 40n, ...(b.isZero ? [] : [x % y])]);
    for (const { unscaled } of results) expect(unscaled).toBe(normalizeInteger(BigInt(unscaled)));
    expect(a.compare(b)).toBe(x < y ? -1 : Number(x > y));
    expect(parse(a.toString())).toEqual(a);
  });
  fc.assert(agrees, { seed: 1, numRuns: 2000 });
});

test.each([
  ['1', '3', '0.333333333'],
  ['2.0', '3', '0.666666666'],
  ['-1.0', '3.0', '-0.333333333333333333'],
  ['1.000000', '8', '0.125000000000000000'],
])('%s / %s keeps whole words of digits', (a, b, quotient) => {
  expect(parse(a).div(parse(b)).toString()).toBe(quotient);
});

test.each([
  ['2.5', 0, 'half-up', '3'],
  ['-2.5', 0, 'half-up', '-3'],
  ['-0.04', 1, 'half-up', '0.0'],
  ['23.298', -1, 'half-up', '20'],
  ['1.999', 1, 'truncate', '1.9'],
  ['-1.23', 0, 'floor', '-2'],
  ['-1.23', 0, 'ceiling', '-1'],
  ['1.5', 3, 'half-up', '1.500'],
] as const)('%s rounded to %i digits, %s, is %s', (text, scale, mode, rounded) => {
  expect(parse(text).round(scale, mode).toString()).toBe(rounded);
});

test('a huge exponent costs no more than a large one', () => {
  expect(parse('1e999999999').integerDigits).toBeGreaterThan(65);
  expect(parse('1e-999999999').isZero).toBe(true);
  expect(['', '.', 'e5', '1x'].map(Decimal.parse)).toEqual([undefined, undefined, undefined, undefined]);
});

test('floating-point numbers print as MySQL prints them', () => {
  const printed = '100000000000000 1e15 1.234567890123456e15 0.000000000000001 1e-16 -1.5e300 0.30000000000000004';
  expect(printed.split(' ').map(Number).map(formatDouble).join(' ')).toBe(printed);
  expect([1.1, 1234567, 3.4e38].map(Math.fround).map(formatFloat)).toEqual(['1.1', '1234570', '3.4e38']);
});
