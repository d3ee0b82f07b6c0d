/** WITH RECURSIVE. The terms that do not name the table come first, and give its columns their types. */
import type { Frame, ResultColumn } from '../../context.js';
import { notSupported } from '../../errors/define.js';
import {
  differentColumnCounts,
  recursionAggregates,
  recursionMisplaced,
  recursionNeedsAnchor,
  recursionNeedsUnion,
} from '../../errors/query.js';
import { BATCH_ROWS } from '../../execute/query/block-row.js';
import type { RowBuffer } from '../../execute/query/row-buffer.js';
import { projectRows } from '../../execute/query/row-operators.js';
import { recurse, type Recursion } from '../../execute/query/set-operations.js';
import type { Query, SetOperation } from '../../syntax/index.js';
import { assigner } from '../../values/index.js';
import type { Evaluate } from '../../values/operand.js';
import { Source } from '../block.js';
import { readsOf } from '../bound.js';
import type { BoundQuery, PlanNode } from '../node.js';
import type { CommonTable } from './common-table.js';
import { fromSource, renamed } from './derived.js';
import { bindLimit, limited } from './limit.js';
import { countNodes, countReferences } from './search.js';
import { wholeRowKey } from './set-operation.js';

const ASSUMED_ROUNDS = 10;

export function bindRecursion(table: CommonTable): BoundQuery {
  const { definition, scope } = table;
  const { name, query } = definition;
  if (query.kind !== 'set-operation' || query.operator !== 'union') throw recursionNeedsUnion(name);
  if (query.orderBy || query.with)
    throw notSupported('ORDER BY or WITH over UNION in a recursive common table expression');
  const { start, terms } = splitTerms(query, name);

  const anchor = scope.binder.query(start, scope, 'DERIVED');
  const columns = renamed(anchor.columns, { alias: name, columns: definition.columns }).map((column) => ({
    ...column,
    nullable: true,
  }));
  const recursion: Recursion = {
    distinct: query.all ? undefined : wholeRowKey(columns),
    *step(frame, outer) {
      for (const [term, step] of steps.entries()) {
        yield* projectRows(step.plan(frame).run(frame, outer, BATCH_ROWS), stores[term], frame);
      }
    },
  };
  const previousRound: CommonTable['previousRound'] = (alias, { scope: { block } }) => {
    if (block.parent !== scope.block) throw recursionMisplaced(name);
    const rows = (frame: Frame) => (frame.state.get(recursion) as RowBuffer).rows();
    return fromSource(new Source(block, alias, columns, { kind: 'computed', reads: [], varies: true, rows }));
  };
  const commonTables = new Map(scope.commonTables).set(name, { ...table, previousRound });
  const steps = terms.map((term) => scope.binder.query(term, { ...scope, commonTables }, 'UNION'));
  const stores = steps.map((step) => storesInto(columns, step));

  const limit = bindLimit(query.limit, scope);
  const parts = [anchor, ...steps];
  return {
    columns,
    outerReads: readsOf(parts.map(({ outerReads }) => ({ reads: outerReads }))),
    varies: parts.some((part) => part.varies),
    plan(frame) {
      const inputs = parts.map((part) => part.plan(frame));
      const run: PlanNode['run'] = (statement, outer, batchRows) =>
        recurse(inputs[0].run(statement, outer, batchRows), recursion, outer, statement);
      return limited({ label: `Recursive union ${name}`, inputs, rows: inputs[0].rows * ASSUMED_ROUNDS, run }, limit);
    },
  };
}

function splitTerms({ operands, all }: SetOperation, name: string): { start: Query; terms: readonly Query[] } {
  const first = operands.findIndex((operand) => countReferences(operand, name) > 0);
  const terms = operands.slice(first);
  if (first === 0 || terms.some((term) => countReferences(term, name) === 0)) throw recursionNeedsAnchor(name);
  for (const term of terms) {
    if (term.kind !== 'select' || countReferences(term, name) > 1) throw recursionMisplaced(name);
    const hasSubquery = countNodes(term.items, (node) => 'query' in node) > 0;
    const aggregates =
      !hasSubquery && countNodes(term.items, ({ kind }) => kind === 'aggregate' || kind === 'window') > 0;
    if (term.groupBy || aggregates) throw recursionAggregates(name);
  }
  const start =
    first === 1
      ? operands[0]
      : { kind: 'set-operation' as const, operator: 'union' as const, all, operands: operands.slice(0, first) };
  return { start, terms };
}

/** Values are stored into the columns as into a table's, so in strict mode one that does not fit is an error. */
function storesInto(columns: readonly ResultColumn[], step: BoundQuery): Evaluate[] {
  if (step.columns.length !== columns.length) throw differentColumnCounts();
  return columns.map(({ type, name }, position) => {
    const assign = assigner(step.columns[position].type, type, name);
    return (row, frame) => {
      const { strict } = frame;
      frame.strict = frame.mode.strict;
      try {
        return assign(row[position], frame, 1);
      } finally {
        frame.strict = strict;
      }
    };
  });
}
