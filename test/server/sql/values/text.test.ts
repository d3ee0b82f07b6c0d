import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  CHARSETS,
  collationOf,
  COLLATIONS,
  decimalType,
  Decimal,
  DOUBLE,
  Json,
  keyEncoder,
  mergeCollations,
  stringType,
} from '../../../../server/sql/values/index.js';

test.each([
  ['utf8mb4_0900_ai_ci', 'Straße', 'STRASSE', 0],
  ['utf8mb4_0900_ai_ci', 'a', 'a ', -1],
  ['utf8mb4_0900_ai_ci', '😀', '😁', -1],
  ['utf8mb4_unicode_ci', '😀', '😁', 0],
  ['utf8mb4_unicode_520_ci', '😀', '😁', -1],
  ['utf8mb4_unicode_ci', 'Ä ', 'a', 0],
  ['utf8mb4_general_ci', 'ß', 's', 0],
  ['latin1_swedish_ci', 'z', 'å', -1],
  ['latin1_swedish_ci', 'Ü', 'y', 0],
  ['latin1_bin', '€', 'é', -1],
  ['utf8mb4_bin', '\ufffd', '😀', -1],
])('under %s, %s against %s is %i', (name, a, b, order) => {
  expect(Math.sign(collationOf(name).compare(a, b))).toBe(order);
});

test('ASCII takes one byte a character in a key', () => {
  for (const collation of COLLATIONS) expect(collation.key('Hello, world')).toHaveLength(13);
});

// Indexes on disk are in this order. A change here needs a new collation or a new format version, not a new digest.
test('key encodings are frozen', () => {
  const digest = createHash('sha256');
  const sample = Array.from({ length: 3000 }, (_, i) => String.fromCodePoint(i < 1200 ? i : i * 67)).join('');
  for (const collation of COLLATIONS) digest.update(collation.key(collation.charset.restrict(sample)), 'latin1');
  digest.update(keyEncoder(decimalType(30, 2))(Decimal.parse('-12345678901234567890.5')!) + keyEncoder(DOUBLE)(-1.5));
  expect(digest.digest('hex').slice(0, 16)).toBe('b0a469e4afc8fd51');
});

test.each(CHARSETS.map((charset) => [charset.name, charset] as const))(
  'any bytes survive a trip through %s',
  (_, charset) => {
    const pieces = fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc.constantFrom('é', '\ufffd', '𐂀').map((text) => Buffer.from(text)),
    );
    const survives = fc.property(fc.array(pieces), (parts) => {
      const bytes = Buffer.concat(parts);
      return charset.encode(charset.decode(bytes)).equals(bytes);
    });
    fc.assert(survives, { seed: 1, numRuns: 500 });
  },
);

test('the less coercible collation wins, then the wider character set, then a binary collation', () => {
  const merge = (...sides) =>
    mergeCollations(
      sides.map(([name, level]) => stringType(1, name, level)),
      '=',
    ).collation;
  expect(merge(['latin1_swedish_ci', 2], ['utf8mb4_bin', 4])).toBe('latin1_swedish_ci');
  expect(merge(['latin1_swedish_ci', 2], ['utf8mb4_general_ci', 2])).toBe('utf8mb4_general_ci');
  expect(merge(['utf8mb4_general_ci', 2], ['utf8mb4_bin', 2])).toBe('utf8mb4_bin');
  expect(() => merge(['utf8mb4_general_ci', 0], ['utf8mb4_bin', 0])).toThrow(
    "Illegal mix of collations (utf8mb4_general_ci,EXPLICIT) and (utf8mb4_bin,EXPLICIT) for operation '='",
  );
});

test('JSON prints with sorted keys, the last of duplicates, and exact integers', () => {
  const text = '{"bb":1,"c":[1.0,1e2,18446744073709551615,"\\u00e9\\n"],"a":null,"bb":2}';
  expect(Json.parse(text).toString()).toBe('{"a": null, "c": [1.0, 100.0, 18446744073709551615, "é\\n"], "bb": 2}');
});

test.each([
  ['[1, 2,', 'Invalid value. at position 6'],
  ['NULL', 'Invalid value. at position 0'],
  ['', 'The document is empty.'],
  ['{"a" 1}', 'Missing a colon'],
  ['1 2', 'The document root must not be followed by other values.'],
  ['"\\ud800"', 'The surrogate pair in string is invalid.'],
  ['['.repeat(101), 'exceeds the maximum depth'],
])('%s is not JSON', (text, reason) => {
  expect(() => Json.parse(text)).toThrow(reason);
});
