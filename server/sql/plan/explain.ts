/** EXPLAIN: a plan as MySQL's table, or as a tree, with ANALYZE after running it. */
import type { Executable, Frame, PlanContext, ResultColumn } from '../context.js';
import { notSupported } from '../errors/define.js';
import { BATCH_ROWS, NO_OUTER_ROW } from '../execute/query/block-row.js';
import { drain } from '../execute/query/row-operators.js';
import type { ExplainStatement } from '../syntax/index.js';
import type { Rows } from '../task.js';
import { DOUBLE, type SqlType, UNSIGNED_BIGINT } from '../values/type.js';
import type { Row } from '../values/value.js';
import { rootScope } from './bind/query.js';
import type { PlanNode } from './node.js';
import { BoundRowSource } from './row-source.js';

const TEXT: SqlType = { kind: 'string', form: 'varchar', length: 4096, collation: 'utf8mb4_0900_ai_ci' };
const NUMBERS: Record<string, SqlType | undefined> = { id: UNSIGNED_BIGINT, rows: UNSIGNED_BIGINT, filtered: DOUBLE };
const TABLE_COLUMNS = 'id select_type table partitions type possible_keys key key_len ref rows filtered Extra';

interface Measure {
  rows: number;
  loops: number;
  elapsedMs: number;
}

export function planExplain({ statement, analyze, format }: ExplainStatement, context: PlanContext): Executable {
  if (format === 'json') throw notSupported('EXPLAIN FORMAT=JSON');
  if (analyze && statement.kind !== 'select') throw notSupported('EXPLAIN ANALYZE of a write');
  const asTree = analyze || format === 'tree';
  const columns = (asTree ? ['EXPLAIN'] : TABLE_COLUMNS.split(' ')).map((name): ResultColumn => ({
    name,
    type: NUMBERS[name] ?? TEXT,
    nullable: true,
  }));
  // A plan that is measured is changed by it, so each run binds its own.
  const bind = () => bindExplained(statement, context);
  let fresh: ReturnType<typeof bind> | undefined = bind();

  return {
    columns,
    *run(frame) {
      const root = (fresh ?? bind())(frame);
      fresh = undefined;
      const measures = new Map<PlanNode, Measure>();
      if (analyze) {
        instrument(root, frame, measures);
        yield* drain(root.run(frame, NO_OUTER_ROW, BATCH_ROWS), () => undefined);
      }
      frame.output.begin(columns);
      const full = frame.output.write(
        asTree ? [[treeLines(root, frame, measures).join('\n')]] : tableRows(root, frame),
      );
      if (full) yield full;
      frame.output.end();
      return undefined;
    },
  };
}

function bindExplained(statement: ExplainStatement['statement'], context: PlanContext): (frame: Frame) => PlanNode {
  if (statement.kind === 'update' || statement.kind === 'delete') return new BoundRowSource(statement, context).plan();
  if (statement.kind !== 'select') throw notSupported('EXPLAIN of this statement');
  const scope = rootScope(statement, context);
  const query = scope.binder.query(statement.query, scope, 'PRIMARY');
  return (frame) => query.plan(frame);
}

function childrenOf({ inputs, subqueries = [] }: PlanNode, frame: Frame): PlanNode[] {
  return [...inputs, ...subqueries.map((query) => query.plan(frame))];
}

function instrument(node: PlanNode, frame: Frame, measures: Map<PlanNode, Measure>): void {
  if (measures.has(node)) return;
  const measure = { rows: 0, loops: 0, elapsedMs: 0 };
  measures.set(node, measure);
  const run = node.run.bind(node);
  node.run = function* (...args): Rows {
    measure.loops++;
    let start = performance.now();
    for (const batch of run(...args)) {
      measure.elapsedMs += performance.now() - start;
      if (!(batch instanceof Promise)) measure.rows += batch.length;
      yield batch;
      start = performance.now();
    }
    measure.elapsedMs += performance.now() - start;
  };
  for (const child of childrenOf(node, frame)) instrument(child, frame, measures);
}

function treeLines(node: PlanNode, frame: Frame, measures: ReadonlyMap<PlanNode, Measure>): string[] {
  const measure = measures.get(node);
  const actual = measure?.loops
    ? ` (actual time=${measure.elapsedMs.toFixed(3)} rows=${measure.rows} loops=${measure.loops})`
    : '';
  const below = childrenOf(node, frame).flatMap((child) => treeLines(child, frame, measures));
  return [`-> ${node.label}  (rows=${Math.ceil(node.rows)})${actual}`, ...below.map((line) => `    ${line}`)];
}

/** One row for each table that a SELECT reads, in the order of its join. */
function tableRows(root: PlanNode, frame: Frame): Row[] {
  const selects = new Map<number, { type: string; nodes: PlanNode[] }>();
  const visit = (node: PlanNode, enclosing: PlanNode[]) => {
    const nodes = node.select ? [] : enclosing;
    if (node.select) selects.set(node.select.id, { type: node.select.type, nodes });
    for (const child of childrenOf(node, frame)) visit(child, nodes);
    nodes.push(node);
  };
  visit(root, []);

  return [...selects].flatMap(([id, { type, nodes }]): Row[] => {
    const start = [id, selects.size === 1 ? 'SIMPLE' : type];
    const notes = new Set(nodes.flatMap(({ note }) => note ?? []));
    const accesses = nodes.flatMap(({ access }) => access ?? []);
    if (accesses.length === 0) return [[...start, ...Array<null>(9).fill(null), 'No tables used']];
    return accesses.map(({ table, type, possibleKeys, key, rows, extra }, position) => {
      const remarks = [...extra, ...(position === 0 ? notes : [])].join('; ');
      const keys = [possibleKeys.join() || null, key ?? null];
      return [...start, table, null, type, ...keys, null, null, Math.ceil(rows), null, remarks || null];
    });
  });
}
