import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Frame } from '../../../../server/sql/context.js';
import { listRows } from '../../../../server/sql/execute/query/row-operators.js';
import { sorting, sortRows } from '../../../../server/sql/execute/query/sort.js';
import { COLLATIONS, stringType } from '../../../../server/sql/values/index.js';
import { BIGINT, DOUBLE, type SqlType } from '../../../../server/sql/values/type.js';
import type { Value } from '../../../../server/sql/values/value.js';

const frame = { memoryLimitBytes: Infinity, pause: () => undefined } as Frame;

function checkAgainstComparisons(type: SqlType, values: fc.Arbitrary<Value>): void {
  const lists = fc.array(fc.option(values), { minLength: 12, maxLength: 80 });
  const property = fc.property(lists, fc.boolean(), (list, descending) => {
    const order = sorting([{ operand: { type, nullable: true, evaluate: (row) => row[0] }, descending }]);
    const rows = list.map((value, position) => [value, position]);
    const sorted = [...sortRows(listRows(rows, frame), order, frame)].flat();
    expect(sorted).toEqual(rows.toSorted((a, b) => order.order(a, b, frame)));
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
}

test('abbreviations sort numbers as comparisons do, and keep ties in order', () => {
  const huge = fc.bigInt(2n ** 62n, 2n ** 62n + 4n);
  checkAgainstComparisons(BIGINT, fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger(), huge));
  checkAgainstComparisons(DOUBLE, fc.double({ noNaN: true, noDefaultInfinity: true }));
});

test.each(COLLATIONS.map(({ name }) => name))('abbreviations sort text under %s as comparisons do', (collation) => {
  const wide = collation.startsWith('utf8mb4') ? ['漢', '😀'] : [];
  const unit = fc.constantFrom('a', 'A', 'aaaaa', 'b', '1', ' ', '\t', '\0', '\x01', 'ß', 'ss', 'é', ...wide);
  checkAgainstComparisons(stringType(100, collation), fc.string({ unit, maxLength: 7 }));
});
