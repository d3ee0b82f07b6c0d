import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  ByteReader,
  ByteWriter,
  collationOf,
  COLLATIONS,
  comparable,
  comparator,
  DateTime,
  deserializeRow,
  hasher,
  Json,
  JSON_TYPE,
  keyDecoder,
  keyEncoder,
  keyProbe,
  keySkipper,
  likeRange,
  parseDateTime,
  serializeRow,
  stringType,
  typeName,
  valueCodec,
} from '../../../../server/sql/values/index.js';
import { awkwardText, testFrame, TYPES, valuesOf } from './fixture.js';

const RUNS = { seed: 1, numRuns: 300 };
const nameOf = (type) => `${typeName(type)} ${type.collation ?? ''}`;
const sign = (order) => Math.sign(order) + 0;

describe.each(TYPES.map((type) => [nameOf(type), type] as const))('%s', (_, type) => {
  const values = valuesOf(type);

  test('keys and hashes agree with the comparator', () => {
    const [compare, hash, encode] = [comparator(type), hasher(type), keyEncoder(type)];
    const agree = fc.property(values, values, (a, b) => {
      const [keyA, keyB] = [encode(a), encode(b)];
      expect(keyA < keyB ? -1 : Number(keyA > keyB)).toBe(sign(compare(a, b)));
      expect(new Set([hash(a), hash(b)]).size === 1).toBe(keyA === keyB);
      expect(keyA !== keyB && keyB.startsWith(keyA)).toBe(false);
      expect(keySkipper(type)(keyA + keyB, 0)).toBe(keyA.length);
    });
    fc.assert(agree, RUNS);
  });

  test('values come back from keys, rows and spill files', () => {
    const [codec, decode] = [valueCodec(type), keyDecoder(type)];
    const roundTrip = fc.property(values, (value) => {
      const writer = new ByteWriter();
      codec.write(writer, value);
      codec.write(writer, value);
      const reader = new ByteReader(writer.toBuffer());
      codec.skip(reader);
      expect([codec.read(reader), reader.offset]).toEqual([value, writer.length]);
      expect(deserializeRow(serializeRow([value, null]))).toEqual([value, null]);
      if (decode) expect(decode({ key: keyEncoder(type)(value), offset: 0 })).toEqual(value);
    });
    fc.assert(roundTrip, { ...RUNS, numRuns: 100 });
  });
});

test('a probe orders a column against an operand as the comparison does', () => {
  const types = TYPES.filter((type) => type.kind !== 'string' || /0900_ai|swedish|binary/.test(type.collation));
  let probed = 0;
  for (const columnType of types) {
    for (const written of types) {
      const operandType = written.kind === 'string' ? { ...written, coercibility: 4 } : written;
      const column = { type: columnType, nullable: false, evaluate: (row) => row[0] };
      const operand = { type: operandType, nullable: false, constant: true, evaluate: (row) => row[1] };
      const { type, operands } = comparable([column, operand], '=');
      const probe = keyProbe(columnType, type);
      if (!probe) continue;
      for (const row of fc.sample(fc.tuple(valuesOf(columnType), valuesOf(written)), { seed: 1, numRuns: 60 })) {
        const frame = testFrame();
        // Text that is no date fails the comparison itself.
        if (typeof row[1] === 'string' && type.kind === 'datetime' && !parseDateTime(row[1])) continue;
        const [a, b] = operands.map(({ evaluate }) => evaluate(row, frame));
        const nearest = b === null ? undefined : probe(b, frame);
        if (!nearest) continue;
        const byIndex = comparator(columnType)(row[0], nearest.value) || -nearest.side;
        expect(sign(byIndex), `${nameOf(columnType)} against ${nameOf(written)}: ${row}`).toBe(
          sign(comparator(type)(a, b)),
        );
        probed++;
      }
    }
  }
  expect(probed).toBeGreaterThan(5000);
});

test('a TIMESTAMP index is not probed near a change of the clocks', () => {
  const probe = keyProbe({ kind: 'timestamp', fraction: 0 }, { kind: 'datetime', fraction: 6 })!;
  const frame = testFrame('', 'Europe/Oslo');
  expect(probe(DateTime.of(2021, 10, 31, 2, 30), frame)).toBeUndefined();
  expect(probe(DateTime.of(2021, 7, 1, 2, 30, 0, 5), frame)).toEqual({
    value: DateTime.of(2021, 7, 1, 2, 30),
    side: 1,
  });
});

test.each(COLLATIONS.map(({ name }) => name))('a LIKE range in %s holds every text with the prefix', (name) => {
  const type = stringType(30, name);
  const collation = collationOf(name);
  const holds = fc.property(valuesOf(type), valuesOf(type), (prefix, rest) => {
    const range = likeRange(type, prefix as string);
    const text = `${prefix}${rest}`;
    return !range || (collation.compare(range.low, text) <= 0 && collation.compare(text, range.high) <= 0);
  });
  fc.assert(holds, { ...RUNS, numRuns: 100 });
  expect(collation.compare(likeRange(type, 'abc')!.high, 'abe')).toBeLessThan(0);
});

test.each(COLLATIONS.map(({ name }) => name))('a prefix key in %s never contradicts the order', (name) => {
  const type = stringType(30, name);
  const [compare, encode] = [comparator(type), keyEncoder(type, 2)];
  const agrees = fc.property(valuesOf(type), valuesOf(type), (a, b) => compare(a, b) > 0 || encode(a) <= encode(b));
  fc.assert(agrees, {
    ...RUNS,
    examples: [
      ['ßa', 'ssa'],
      ['ssa', 'ßa'],
      ['\0ab', 'ab'],
    ],
  });
  expect(encode('abc')).toBe(encode('abd'));
});

test('PAD SPACE compares as if the shorter text were padded', () => {
  const collation = collationOf('utf8mb4_bin');
  const padded = (text) => Buffer.from(text + ' '.repeat(30)).subarray(0, 30);
  const agrees = fc.property(
    awkwardText,
    awkwardText,
    (a, b) => sign(collation.compare(a, b)) === padded(a).compare(padded(b)),
  );
  fc.assert(agrees, { ...RUNS, numRuns: 3000 });
});

test('JSON values sort by type and then by content, as the manual lists them', () => {
  const ascending = `null -1e300 1 1.5 9223372036854775805 9223372036854775806 9.223372036854776e18 9223372036854776001
    "A" "a" "ab" "b" {"a":1} [] ["a"] ["ab","cd"] ["ab","ef"] false true`;
  const values = ascending.split(/\s+/).map(Json.parse);
  expect(values.toReversed().sort(comparator(JSON_TYPE))).toEqual(values);
  expect(new Set(values.map(hasher(JSON_TYPE))).size).toBe(values.length);
  expect(hasher(JSON_TYPE)(Json.parse('{"a":1,"b":2.0}'))).toBe(hasher(JSON_TYPE)(Json.parse('{"b":2,"a":1.0}')));
});
