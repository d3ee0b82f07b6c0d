import { expect, test } from 'vitest';
import { encodeMissingValue, rowDecoder, rowEncoder } from '../../../../server/sql/storage/row-format.js';
import { stringType } from '../../../../server/sql/values/index.js';
import { BIGINT } from '../../../../server/sql/values/type.js';

const TEXT = stringType(100_000, 'utf8mb4_bin');
const column = (id, type, missingValue?) => ({ id, name: `c${id}`, type, nullable: true, missingValue });

function decode(columns, bytes, wanted = columns.map((_, position) => position)) {
  const row = [];
  const buffer = Buffer.concat([Buffer.from('before'), bytes, Buffer.from('after')]);
  const slots = wanted.map((position, slot) => ({ column: position, slot }));
  rowDecoder(columns, slots)({ buffer, start: 6, end: 6 + bytes.length, expiresAtMs: 0 }, row);
  return row;
}

test('the bytes are those that docs/formats.md describes', () => {
  const bytes = rowEncoder([column(3, TEXT), column(0, BIGINT), column(1, BIGINT)])(['hi', 5, null]);
  expect([...bytes]).toEqual([1, 2, 10, 0, 0, 4, 2, 0x68, 0x69]);
});

test.each([0, 124, 125, 126, 127, 128, 16_380, 16_381, 70_000])(
  'a field of %i characters is read, or passed',
  (length) => {
    const columns = [column(0, TEXT), column(1, BIGINT)];
    const row = ['x'.repeat(length), -7];
    const bytes = rowEncoder(columns)(row);
    expect(decode(columns, bytes)).toEqual(row);
    expect(decode(columns, bytes, [1])).toEqual([-7]);
  },
);

test('a row outlives columns being dropped, moved and added', () => {
  const bytes = rowEncoder([column(0, BIGINT), column(1, TEXT), column(2, TEXT)])([1, 'dropped', 'kept']);
  const later = [
    column(4, BIGINT, encodeMissingValue(BIGINT, 42)),
    column(2, TEXT),
    column(5, TEXT),
    column(0, BIGINT),
  ];
  expect(decode(later, bytes)).toEqual([42, 'kept', null, 1]);
  expect(decode(later, rowEncoder(later)([null, 'new', 'y', 2]))).toEqual([null, 'new', 'y', 2]);
});

test('an unknown version is refused by number', () => {
  expect(() => decode([column(0, BIGINT)], Buffer.from([9, 0]))).toThrow('unknown format version 9');
});
