/** UNION, INTERSECT, EXCEPT and VALUES: queries whose columns take the common type of several parts. */
import type { Frame, ResultColumn } from '../../context.js';
import { differentColumnCounts } from '../../errors/query.js';
import { distinctRows } from '../../execute/query/group.js';
import { hashKey, type KeyOf } from '../../execute/query/hash-key.js';
import { listRows, projectRows } from '../../execute/query/row-operators.js';
import { compareSets, COPIES } from '../../execute/query/set-operations.js';
import type { SetOperation, ValuesQuery } from '../../syntax/index.js';
import type { Rows } from '../../task.js';
import { convert, unify } from '../../values/index.js';
import type { Evaluate } from '../../values/operand.js';
import type { Row } from '../../values/value.js';
import { Block, markUsed } from '../block.js';
import { asShown, type Bound, converted, readSlot, readsOf } from '../bound.js';
import type { BoundQuery, PlanNode } from '../node.js';
import type { Scope } from './scope.js';

/** Reads the columns of a query's own rows. */
function readColumns(columns: readonly ResultColumn[]): Bound[] {
  const block = new Block(undefined);
  return columns.map(({ type, nullable }, slot) => readSlot({ block, slot }, type, nullable));
}

export function wholeRowKey(columns: readonly ResultColumn[]): KeyOf {
  return hashKey(readColumns(columns), 'equal');
}

/** The common columns of `parts`, and for each part the expressions that give them. */
function unite(parts: readonly (readonly Bound[])[], nameOf: (position: number) => string) {
  if (parts.some((part) => part.length !== parts[0].length)) throw differentColumnCounts();
  const columns = parts[0].map((_, position): ResultColumn => {
    const values = parts.map((part) => part[position]);
    const type = unify(values.map((value) => value.type));
    return { name: nameOf(position), type, nullable: values.some((value) => value.nullable) };
  });
  const toCommon = (value: Bound, position: number): Evaluate =>
    asShown(converted(value, convert(value, columns[position].type))).evaluate;
  return { columns, projections: parts.map((part) => part.map(toCommon)) };
}

export function bindSetOperation({ operator, all, operands }: SetOperation, outer: Scope, type: string): BoundQuery {
  const parts = operands.map((operand, i) =>
    outer.binder.query(operand, outer, i === 0 ? type : operator.toUpperCase()),
  );
  const { columns, projections } = unite(
    parts.map((part) => readColumns(part.columns)),
    (position) => parts[0].columns[position].name,
  );
  const keyOf = wholeRowKey(columns);

  function combine(rows: readonly Rows[], frame: Frame): Rows {
    if (operator === 'union') return all ? chain(rows) : distinctRows(chain(rows), keyOf, frame);
    const copies = COPIES[operator][all ? 'all' : 'distinct'];
    return rows.reduce((left, right) => compareSets(left, right, keyOf, copies, frame));
  }

  return {
    columns,
    outerReads: readsOf(parts.map(({ outerReads }) => ({ reads: outerReads }))),
    varies: parts.some((part) => part.varies),
    plan(planning): PlanNode {
      const inputs = parts.map((part) => part.plan(planning));
      return {
        label: `${operator.toUpperCase()} ${all ? 'ALL' : 'DISTINCT'}`,
        inputs,
        rows: inputs.reduce((rows, input) => rows + input.rows, 0),
        run: (frame, outerRow, batchRows) =>
          combine(
            inputs.map((input, i) => projectRows(input.run(frame, outerRow, batchRows), projections[i], frame)),
            frame,
          ),
      };
    },
  };
}

function* chain(inputs: readonly Rows[]): Rows {
  for (const input of inputs) yield* input;
}

/** Its expressions are evaluated on the enclosing row. */
export function bindValues({ rows }: ValuesQuery, outer: Scope): BoundQuery {
  const values = rows.map((row) => row.map((expression) => outer.binder.expression(expression, outer)));
  const { columns, projections } = unite(values, (position) => `column_${position}`);
  markUsed(values.flat());
  function* run(frame: Frame, outerRow: Row): Rows {
    for (const projection of projections) yield* projectRows(listRows([outerRow], frame), projection, frame);
  }
  const node = { label: 'Rows given by VALUES', inputs: [], rows: rows.length, run };
  return {
    columns,
    outerReads: readsOf(values.flat()),
    varies: values.flat().some((value) => value.varies),
    plan: () => node,
  };
}
