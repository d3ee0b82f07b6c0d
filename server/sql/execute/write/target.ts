/** What a statement writes to: a table, or a view that shows some rows and columns of one table as they are. */
import type { TableDefinition, ViewDefinition } from '../../catalog/schema.js';
import type { Frame, PlanContext, Relation, ResultColumn } from '../../context.js';
import { notSupported } from '../../errors/define.js';
import { unknownColumn } from '../../errors/query.js';
import { columnNotUpdatable, notInsertable, notUpdatable, viewCheckFailed } from '../../errors/writes.js';
import { bindExpression, isMergeable, planQuery, type RowLayout } from '../../plan/index.js';
import {
  type ColumnReference,
  type Expression,
  parseQuery,
  type QualifiedName,
  type Select,
} from '../../syntax/index.js';
import { retry, type Task } from '../../task.js';
import { truth } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { type TableWriter, writerOf } from './table-writer.js';

export type Verb = 'INSERT' | 'UPDATE' | 'DELETE';

export interface TargetColumn extends ResultColumn {
  /** Its position in the table. Absent for a view's expression. */
  readonly position: number | undefined;
  readonly invisible?: boolean;
}

export interface Target {
  readonly database: string;
  readonly name: string;
  readonly writer: TableWriter;
  readonly columns: readonly TargetColumn[];
  /** Present under WITH CHECK OPTION. Throws if the view would not show the table's row. */
  readonly check?: (row: Row, frame: Frame) => Task<void>;
}

/** A table or view, in terms of the table at the bottom. */
interface Level {
  readonly table: TableDefinition;
  readonly columns: readonly TargetColumn[];
  /** From a row of the table to a row of this level. May throw `Pending`. */
  readonly show: (row: Row, frame: Frame) => Row;
  /** The conditions that are to be checked, over a row of the table. May throw `Pending`. */
  readonly conditions: readonly ((row: Row, frame: Frame) => boolean)[];
}

export function openTarget(name: QualifiedName, context: PlanContext, verb: Verb): Target {
  const relation = context.relation(name.database, name.name, verb);
  const refuse = () => (verb === 'INSERT' ? notInsertable(name.name) : notUpdatable(name.name, verb));
  const level = openLevel(relation, context, verb, false);
  if (!level) throw refuse();
  const { table, columns, conditions } = level;
  const positions = new Set(columns.map(({ position }) => position));
  if (verb === 'INSERT' && (positions.has(undefined) || positions.size < columns.length)) throw refuse();

  const { database } = nameOfRelation(relation);
  function* check(row: Row, frame: Frame): Task<void> {
    for (const holds of conditions) {
      if (!(yield* retry(() => holds(row, frame)))) throw viewCheckFailed(`${database}.${name.name}`);
    }
  }
  return {
    database,
    name: name.name,
    writer: writerOf(table, context),
    columns,
    check: conditions.length > 0 ? check : undefined,
  };
}

/** Notes a further privilege that the write needs on its target, and on each view and table below that. */
export function requireOnTarget(name: QualifiedName, context: PlanContext, privilege: Verb | 'SELECT'): void {
  const relation = context.relation(name.database, name.name, privilege);
  if (relation.kind !== 'view') return;
  const { from } = parseQuery(relation.view.sql) as Select;
  if (from?.kind === 'table') requireOnTarget(from, context.insideView(relation.view), privilege);
}

export function nameOfRelation(relation: Relation): Required<QualifiedName> {
  return relation.kind === 'table'
    ? relation.table.definition
    : relation.kind === 'view'
      ? relation.view
      : relation.table;
}

export function positionOf({ name, position }: TargetColumn): number {
  if (position === undefined) throw columnNotUpdatable(name);
  return position;
}

/** The target's columns under a name, in a row that has the table's columns from `firstSlot` on. */
export function layoutsOf(
  database: string | undefined,
  name: string,
  columns: readonly TargetColumn[],
  firstSlot: number,
): RowLayout[] {
  return columns.map((column) => ({ database, name, columns: [column], firstSlot: firstSlot + positionOf(column) }));
}

/** `isChecked` says that a view above has CHECK OPTION CASCADED. */
function openLevel(relation: Relation, context: PlanContext, verb: Verb, isChecked: boolean): Level | undefined {
  if (relation.kind === 'system') return undefined;
  if (relation.kind === 'view') return openView(relation.view, context, verb, isChecked);
  const table = relation.table.definition;
  const columns = table.columns.map(({ name, type, nullable, invisible }, position) => ({
    name,
    type,
    nullable,
    invisible,
    position,
  }));
  return { table, columns, show: (row) => row, conditions: [] };
}

function openView(view: ViewDefinition, outside: PlanContext, verb: Verb, isChecked: boolean): Level | undefined {
  const context = outside.insideView(view);
  const query = parseQuery(view.sql);
  // Planning it finds a view that is broken, or rests on itself.
  planQuery(query, context);
  if (view.algorithm === 'temptable' || !isMergeable({ ...query, orderBy: undefined }, false)) return undefined;
  const { from, where, items } = query as Select;
  if (from?.kind === 'join') throw notSupported('writing through a view of several tables');
  if (from?.kind !== 'table' || from.asOf) return undefined;
  if (query.orderBy && verb !== 'INSERT') throw notSupported(`${verb} through a view with ORDER BY`);

  const below = openLevel(
    context.relation(from.database, from.name, verb),
    context,
    verb,
    isChecked || view.checkOption === 'cascaded',
  );
  if (!below) return undefined;
  const layout = {
    database: from.database ?? context.database,
    name: from.alias ?? from.name,
    columns: below.columns,
    firstSlot: 0,
  };
  const bind = (expression: Expression) => bindExpression(expression, context, [layout]);
  const expressions = items.flatMap((item): Expression[] =>
    item.kind === 'star'
      ? below.columns.filter(({ invisible }) => !invisible).map(({ name }) => ({ kind: 'column', name }))
      : [item.expression],
  );
  const operands = expressions.map(bind);
  const columns = expressions.map((expression, at) => {
    const { type, nullable } = operands[at];
    const source = expression.kind === 'column' ? findColumn(below.columns, expression.name) : undefined;
    return { name: view.columns[at], type, nullable, position: source?.position };
  });
  const test = where && (isChecked || view.checkOption) ? truth(bind(where)) : undefined;
  return {
    table: below.table,
    columns,
    show(row, frame) {
      const shown = below.show(row, frame);
      return operands.map(({ evaluate }) => evaluate(shown, frame));
    },
    conditions: test
      ? [...below.conditions, (row, frame) => test(below.show(row, frame), frame) === true]
      : below.conditions,
  };
}

function findColumn(columns: readonly TargetColumn[], name: string): TargetColumn | undefined {
  const wanted = name.toLowerCase();
  return columns.find((column) => column.name.toLowerCase() === wanted);
}

export function findOwnColumn(
  target: Target,
  { database = target.database, table = target.name, name }: ColumnReference,
): TargetColumn | undefined {
  return database === target.database && table === target.name ? findColumn(target.columns, name) : undefined;
}

export function columnOf(target: Target, reference: ColumnReference): TargetColumn {
  const column = findOwnColumn(target, reference);
  if (!column) throw unknownColumn([reference.table, reference.name].filter(Boolean).join('.'), 'field list');
  return column;
}
