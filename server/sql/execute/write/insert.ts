/** Plans INSERT and REPLACE. */
import type { Executable, PlanContext, ResultColumn } from '../../context.js';
import { columnListMismatch } from '../../errors/query.js';
import { columnNamedTwice, targetIsRead, valueForGenerated, wrongValueCount } from '../../errors/writes.js';
import { countNodes, expressionBinder, planQuery, type RowLayout } from '../../plan/index.js';
import { childExpressions, type Expression, type InsertStatement, type Query } from '../../syntax/index.js';
import type { Operand } from '../../values/operand.js';
import { buffered } from '../query/row-buffer.js';
import { bindAssignment, setsInsertId, touchesBeside } from './assignments.js';
import { Inserter, type InsertPlan, planDefaults, type Upsert } from './inserter.js';
import { ColumnLiterals, isSimpleLiteral, simpleRowSetters } from './literals.js';
import { Writing } from './row-steps.js';
import { type Setter, setterOf } from './setters.js';
import {
  columnOf,
  findOwnColumn,
  layoutsOf,
  openTarget,
  positionOf,
  requireOnTarget,
  type Target,
  type TargetColumn,
} from './target.js';

/** In a longer list, the rows of simple literals share their setters, so that the plan stays small. */
const MAX_ROWS_BOUND_APART = 16;

/** A statement whose target and columns are settled. */
interface Insertion {
  readonly statement: InsertStatement;
  readonly context: PlanContext;
  readonly target: Target;
  readonly columns: readonly TargetColumn[];
}

export function planInsert(statement: InsertStatement, context: PlanContext): Executable {
  const { table, source } = statement;
  const target = openTarget(table, context, 'INSERT');
  if (statement.replace || statement.onDuplicate)
    requireOnTarget(table, context, statement.replace ? 'DELETE' : 'UPDATE');
  const insertion = { statement, context, target, columns: givenColumns(statement, target) };
  return source.kind === 'rows' ? planValues(insertion, source.rows) : planSelection(insertion, source.query);
}

function givenColumns({ columns, source }: InsertStatement, target: Target): readonly TargetColumn[] {
  const givesNothing = source.kind === 'rows' && source.rows[0].length === 0;
  if (!columns) return givesNothing ? [] : target.columns.filter(({ invisible }) => !invisible);
  const given = columns.map((reference) => columnOf(target, reference));
  const repeated = given.find((column, at) => given.indexOf(column) < at);
  if (repeated) throw columnNamedTwice(repeated.name);
  return given;
}

function planValues(insertion: Insertion, rows: readonly (readonly Expression[])[]): Executable {
  const { statement, context, target, columns } = insertion;
  const { writer } = target;
  const bind = binderOf(insertion, layoutsOf(target.database, target.name, target.columns, 0));
  const positions = columns.map(positionOf);
  const literals = positions.map(
    (position) => new ColumnLiterals(writer.definition.columns[position], position, context.collation),
  );
  const ignored = new Set<string>();
  /** An ORM gives each row the same DEFAULT or CURRENT_TIMESTAMP, so a column remembers its latest. */
  const latest: { readonly word: string; readonly setter: Setter | undefined }[] = [];
  const bindOther = (value: Expression, at: number) => {
    const word = wordOf(value);
    if (word !== undefined && latest.at(at)?.word === word) return latest[at].setter;
    const setter = bindAssignment(writer, positions[at], value, 0, bind);
    if (word !== undefined) latest[at] = { word, setter };
    return setter;
  };
  const bindValue = (value: Expression, at: number) => {
    const { name, generated } = writer.definition.columns[positions[at]];
    if (!generated || context.mode.strict || value.kind === 'default') {
      return literals[at].setterOf(value) ?? bindOther(value, at);
    }
    // Dumps run outside strict mode, and those of MariaDB's tools have values for generated columns.
    ignored.add(name);
    return undefined;
  };
  const mayShare =
    rows.length > MAX_ROWS_BOUND_APART && !positions.some((at) => writer.definition.columns[at].generated);
  const setters = rows.map((values, row) => {
    if (values.length !== columns.length) throw wrongValueCount(row + 1);
    if (mayShare && values.every(isSimpleLiteral)) return undefined;
    return values.map(bindValue).filter((setter) => setter !== undefined);
  });
  const plan = planOf(insertion, rows.length, new Map());
  const { ignore } = statement;
  return {
    writes: 'rows',
    *run(frame) {
      for (const name of ignored) frame.warn(valueForGenerated(name, writer.definition.name));
      const writing = new Writing(frame, ignore);
      const inserter = new Inserter(plan, writing);
      let shared: readonly Setter[] | undefined;
      for (const own of setters) {
        const pause = writing.advance();
        if (pause) yield pause;
        yield* inserter.add(own ?? (shared ??= simpleRowSetters(literals, rows, writing)));
      }
      return inserter.finish();
    },
  };
}

/** For an expression with no parts, a text that is the same only for the same expression. */
function wordOf(value: Expression): string | undefined {
  if (value.kind === 'default') return value.column ? undefined : '';
  return value.kind === 'call' && value.args.length === 0 && value.database === undefined ? value.name : undefined;
}

function planSelection(insertion: Insertion, query: Query): Executable {
  const { statement, context, target, columns } = insertion;
  const { definition } = target.writer;
  const width = definition.columns.length;
  const borrowed = query.kind === 'select' && !query.groupBy && !query.distinct ? borrowedColumns(insertion) : [];
  const items = borrowed.map((expression) => ({ kind: 'expression', expression, text: '' }) as const);
  const source = planQuery(query.kind === 'select' ? { ...query, items: [...query.items, ...items] } : query, context, {
    forWrite: true,
  });
  if (source.columns.length !== columns.length + borrowed.length) throw wrongValueCount(1);

  const setters = columns.map(positionOf).map((position, at) => {
    const column = definition.columns[position];
    if (column.generated) throw valueForGenerated(column.name, definition.name);
    return setterOf(column, position, slotOperand(source.columns[at], width + at));
  });
  const selected = (at: number) => slotOperand(source.columns[at], 2 * width + at);
  const plan = planOf(
    insertion,
    undefined,
    new Map(borrowed.map((reference, at) => [reference, selected(columns.length + at)])),
  );
  // A trigger or a cascade may write to any table.
  const seesOwnWrites =
    source.tables.includes(target.writer.table) ||
    definition.triggers.length > 0 ||
    (plan.onDuplicate !== undefined && target.writer.isReferenced);
  return {
    writes: 'rows',
    *run(frame) {
      const writing = new Writing(frame, statement.ignore);
      const inserter = new Inserter(plan, writing);
      const rows = seesOwnWrites ? buffered(source.rows(frame), frame) : source.rows(frame);
      yield* writing.forEach(rows, (row) => inserter.add(setters, row));
      return inserter.finish();
    },
  };
}

/** The columns of the SELECT's tables that ON DUPLICATE KEY UPDATE reads. The SELECT has to give them too. */
function borrowedColumns({ statement, context, target }: Insertion): Expression[] {
  const search = (node: Expression): Expression[] => {
    if (node.kind !== 'column') return childExpressions(node).flatMap(search);
    return findOwnColumn(target, node) || context.local(node.table, node.name) ? [] : [node];
  };
  return (statement.onDuplicate ?? []).flatMap(({ value }) => search(value));
}

function planOf(
  insertion: Insertion,
  rowCount: number | undefined,
  borrowed: ReadonlyMap<Expression, Operand>,
): InsertPlan {
  const { statement, target, columns } = insertion;
  const onDuplicate = statement.replace ? 'replace' : statement.onDuplicate && planUpsert(insertion, borrowed);
  return { target, ...planDefaults(target, columns.map(positionOf)), onDuplicate, rowCount };
}

function planUpsert(insertion: Insertion, borrowed: ReadonlyMap<Expression, Operand>): Upsert {
  const {
    statement: { table, onDuplicate = [] },
    context,
    target,
  } = insertion;
  const { writer } = target;
  const width = writer.definition.columns.length;
  const layouts = [...layoutsOf(target.database, target.name, target.columns, 0), ...aliasLayouts(insertion, width)];
  const bind = binderOf(insertion, layouts, (node) => {
    if (mayReadOwnColumn(node, target)) requireOnTarget(table, context, 'SELECT');
    if (node.kind !== 'inserted-value') return borrowed.get(node);
    const column = columnOf(target, node.column);
    return slotOperand(column, width + positionOf(column));
  });
  const setters = onDuplicate.flatMap(
    ({ column, value }) => bindAssignment(writer, positionOf(columnOf(target, column)), value, 0, bind) ?? [],
  );
  return { setters, touches: touchesBeside(writer, setters, 0), setsInsertId: setsInsertId(onDuplicate) };
}

/** The names in a subquery are not resolved here, so any that could be the target's counts. */
function mayReadOwnColumn(expression: Expression, target: Target): boolean {
  if (expression.kind !== 'column' && !('query' in expression)) return false;
  return countNodes(expression, (node) => node.kind === 'column' && findOwnColumn(target, node) !== undefined) > 0;
}

function aliasLayouts({ statement: { rowAlias }, target, columns }: Insertion, firstSlot: number): RowLayout[] {
  if (!rowAlias) return [];
  const names = rowAlias.columns;
  if (names && names.length !== columns.length) throw columnListMismatch();
  const aliased = names ? columns.map((column, at) => ({ ...column, name: names[at] })) : target.columns;
  return layoutsOf(undefined, rowAlias.name, aliased, firstSlot).map((layout) => ({ ...layout, secondary: true }));
}

function binderOf(
  { statement, context, target }: Insertion,
  layouts: readonly RowLayout[],
  special?: (node: Expression) => Operand | undefined,
): (expression: Expression) => Operand {
  const intercept = (node: Expression) => {
    if (node.kind === 'default' && node.column) return defaultOperand(target, columnOf(target, node.column));
    if (node.kind === 'subquery' && readsDirectly(node.query, target, context)) throw targetIsRead(target.name);
    return special?.(node);
  };
  let bind: ReturnType<typeof expressionBinder> | undefined;
  return (expression) => (bind ??= expressionBinder(statement, context, layouts, { intercept }))(expression);
}

/** A derived table is computed beforehand, so only what lies outside one counts. */
function readsDirectly(query: Query, { database, name }: Target, context: PlanContext): boolean {
  const names = (tree: unknown) =>
    countNodes(
      tree,
      (node) => node.kind === 'table' && node.name === name && (node.database ?? context.database) === database,
    );
  return names(query) > 0 && countNodes(query, (node) => node.kind === 'derived' && names(node) > 0) === 0;
}

function defaultOperand({ writer }: Target, column: TargetColumn): Operand {
  const { evaluate, assign } = writer.rules.defaultSetter(positionOf(column), 0);
  return { type: column.type, nullable: true, evaluate: (row, frame) => assign(evaluate(row, frame), frame, 1) };
}

function slotOperand({ type }: ResultColumn, slot: number): Operand {
  return { type, nullable: true, evaluate: (row) => row[slot] };
}
