/** Reading a subquery's rows. A `test` compares one of them, with the left values appended, and gives 1, 0 or NULL. */
import type { Frame } from '../../context.js';
import type { Rows, Task } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Evaluate } from '../../values/operand.js';
import type { Row, Value } from '../../values/value.js';
import { type HashKey, keyBytes, type KeyOf } from './hash-key.js';
import { HeldMemory } from './memory.js';
import { drain } from './row-operators.js';

/** The first `count` rows, or all if there are fewer. */
export function* takeRows(input: Rows, count: number): Task<Row[]> {
  let rows: Row[] = [];
  for (const batch of input) {
    if (batch instanceof Promise) yield batch;
    else rows = rows.concat(batch.slice(0, count - rows.length));
    if (rows.length === count) break;
  }
  return rows;
}

function testEach(rows: readonly Row[], left: Row, test: Evaluate, frame: Frame): Value {
  let result: Value = 0;
  for (const row of rows) {
    const outcome = test(row.concat(left), frame);
    if (outcome === 1) return 1;
    if (outcome === null) result = null;
  }
  return result;
}

export function* anyRow(input: Rows, left: Row, test: Evaluate, frame: Frame): Task<Value> {
  let result: Value = 0;
  for (const batch of input) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    const outcome = testEach(batch, left, test, frame);
    if (outcome === 1) return 1;
    if (outcome === null) result = null;
  }
  return result;
}

/** As much of a subquery's result as it takes to answer ANY. */
export interface Members {
  readonly rows: readonly Row[];
  compare(left: Row, test: Evaluate, frame: Frame): Value;
}

/** For `= ANY`. Where NULL is involved the answer may be unknown rather than false, which only a test can tell. */
export function* collectMembers(input: Rows, keyOf: Record<'left' | 'right', KeyOf>, frame: Frame): Task<Members> {
  const keys = new Set<HashKey>();
  const rows: Row[] = [];
  const withNull: Row[] = [];
  const held = new HeldMemory('an IN subquery', frame);
  yield* drain(input, (row) => {
    const key = keyOf.right(row, frame);
    if (key === null && (row.length > 1 || withNull.length === 0)) withNull.push(row);
    if (key === null ? withNull.at(-1) !== row : keys.size === keys.add(key).size) return;
    rows.push(row);
    held.add(rowBytes(row) + keyBytes(key));
  });
  return {
    rows,
    compare(left, test) {
      const key = keyOf.left(left.concat(left), frame);
      if (key !== null) return keys.has(key) ? 1 : testEach(withNull, left, test, frame);
      return testEach(left.length === 1 ? rows.slice(0, 1) : rows, left, test, frame);
    },
  };
}

export function* collectExtremes(
  input: Rows,
  valueOf: Evaluate,
  compare: (a: NonNullable<Value>, b: NonNullable<Value>) => number,
  frame: Frame,
): Task<Members> {
  const found: Partial<Record<'least' | 'greatest', { row: Row; value: NonNullable<Value> }>> = {};
  let unknown: Row | undefined;
  yield* drain(input, (row) => {
    const value = valueOf(row, frame);
    if (value === null) unknown = row;
    if (value === null) return;
    if (!found.least || compare(value, found.least.value) < 0) found.least = { row, value };
    if (!found.greatest || compare(value, found.greatest.value) > 0) found.greatest = { row, value };
  });
  const rows = [found.least?.row, found.greatest?.row, unknown].filter((row) => row !== undefined);
  return { rows, compare: (left, test) => testEach(rows, left, test, frame) };
}
