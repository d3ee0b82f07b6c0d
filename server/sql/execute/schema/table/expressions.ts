/** The expressions that a table keeps: generated columns, computed defaults and checks. */
import type { ColumnDefinition, TableDefinition } from '../../../catalog/schema.js';
import type { SqlError } from '../../../errors/define.js';
import { unknownColumn } from '../../../errors/query.js';
import {
  checkOnAutoIncrement,
  checkOnOtherColumn,
  checkOnUnknownColumn,
  columnNeededByCheck,
  columnNeededByDefault,
  columnNeededByGenerated,
  columnNeededByIndex,
  defaultFromAutoIncrement,
  defaultFromLaterColumn,
  duplicateCheckName,
  functionInCheck,
  functionInDefault,
  functionInGeneratedColumn,
  functionInIndex,
  generatedFromAutoIncrement,
  generatedFromLaterColumn,
  wrongIndexName,
} from '../../../errors/schema.js';
import { findFunction } from '../../../functions/index.js';
import { bindExpression } from '../../../plan/index.js';
import {
  childExpressions,
  parseExpression,
  printRenamed,
  type CheckSpecification,
  type Expression,
} from '../../../syntax/index.js';
import type { Operand } from '../../../values/operand.js';
import type { SchemaChange } from '../change.js';
import { checkName, findNamed, nextNumberedName, sameName } from '../names.js';
import type { TableDraft } from './draft.js';

type Table = Pick<TableDefinition, 'database' | 'name' | 'columns'>;

const NEVER_STORED = new Set<Expression['kind']>([
  'subquery',
  'exists',
  'quantified',
  'parameter',
  'user-variable',
  'system-variable',
  'assignment',
  'inserted-value',
  'match',
]);

export function bindOverTable(change: SchemaChange, table: Table, expression: Expression, clause: string): Operand {
  const layout = { database: table.database, name: table.name, columns: table.columns, firstSlot: 0 };
  return bindExpression(expression, change.context, [layout], { clause });
}

/** Without the table's name before its columns, so that the table can be renamed. */
export function storedSql(expression: Expression): string {
  return printRenamed(expression, ({ name }) => ({ kind: 'column', name }));
}

function nodesOf(expression: Expression): Expression[] {
  return [expression, ...childExpressions(expression).flatMap(nodesOf)];
}

function columnsIn(expression: Expression): string[] {
  return nodesOf(expression).flatMap((node) => (node.kind === 'column' ? [node.name] : []));
}

/** Whether it depends on nothing but the row and, if `mayVary`, on built-in functions such as NOW and UUID. */
function isSelfContained(expression: Expression, mayVary: boolean): boolean {
  return nodesOf(expression).every((node) => {
    if (node.kind !== 'call') return !NEVER_STORED.has(node.kind);
    const builtIn = node.database === undefined ? findFunction(node.name) : undefined;
    return builtIn !== undefined && (mayVary || !builtIn.varies);
  });
}

export function addCheck(draft: TableDraft, { name, expression, enforced, column }: CheckSpecification): void {
  if (name !== undefined) checkName(name, wrongIndexName);
  const check = {
    name: name ?? nextNumberedName(`${draft.name}_chk_`, draft.checks),
    sql: storedSql(expression),
    enforced,
  };
  if (findNamed(draft.checks, check.name)) throw duplicateCheckName(check.name);
  if (column !== undefined && columnsIn(expression).some((used) => !sameName(used, column)))
    throw checkOnOtherColumn(check.name);
  draft.checks.push(check);
}

const computedDefault = ({ defaultSql }: ColumnDefinition) => (defaultSql?.startsWith('(') ? defaultSql : undefined);

export const isComputed = (column: ColumnDefinition): boolean =>
  (column.generated ?? computedDefault(column)) !== undefined;

/** Throws if an expression of the draft uses a column that it no longer has under this name. */
export function checkNotDependedOn(draft: TableDraft, name: string): void {
  if (findNamed(draft.columns, name)) return;
  const uses = (sql: string | undefined) =>
    sql !== undefined && columnsIn(parseExpression(sql)).some((used) => sameName(used, name));
  for (const column of draft.columns) {
    if (uses(column.generated?.sql)) throw column.hidden ? columnNeededByIndex(name) : columnNeededByGenerated(name);
    if (uses(computedDefault(column))) throw columnNeededByDefault(name);
  }
  const check = draft.checks.find(({ sql }) => uses(sql));
  if (check) throw columnNeededByCheck(check.name, name);
}

/** A check on one column alone goes when that column does. */
export function dropChecksOn(draft: TableDraft, name: string): void {
  draft.checks = draft.checks.filter(({ sql }) => {
    const used = columnsIn(parseExpression(sql));
    return used.length === 0 || used.some((other) => !sameName(other, name));
  });
}

interface Rules {
  readonly clause: string;
  readonly mayVary: boolean;
  readonly disallowed: SqlError;
  readonly fromCounter: SqlError;
  readonly unknown?: (column: string) => SqlError;
}

export function checkExpressions(change: SchemaChange, draft: TableDraft): void {
  for (const [position, column] of draft.columns.entries()) {
    const sql = column.generated?.sql ?? computedDefault(column);
    if (sql === undefined) continue;
    const used = checkExpression(change, draft, sql, columnRules(draft, column));
    const isLater = (other: ColumnDefinition) => isComputed(other) && draft.columns.indexOf(other) >= position;
    if (used.some(isLater)) throw column.generated ? generatedFromLaterColumn() : defaultFromLaterColumn(column.name);
  }
  for (const { name, sql } of draft.checks) {
    checkExpression(change, draft, sql, {
      clause: `check constraint ${name} expression`,
      mayVary: false,
      disallowed: functionInCheck(name),
      fromCounter: checkOnAutoIncrement(name),
      unknown: (column) => checkOnUnknownColumn(name, column),
    });
  }
}

function columnRules(draft: TableDraft, { id, name, generated, hidden }: ColumnDefinition): Rules {
  if (!generated) {
    return {
      clause: 'default value expression',
      mayVary: true,
      disallowed: functionInDefault(name),
      fromCounter: defaultFromAutoIncrement(name),
    };
  }
  const index = hidden && draft.indexes.find(({ parts }) => parts.some(({ columnId }) => columnId === id));
  const disallowed = index ? functionInIndex(index.name) : functionInGeneratedColumn(name);
  return {
    clause: 'generated column function',
    mayVary: false,
    disallowed,
    fromCounter: generatedFromAutoIncrement(name),
  };
}

/** Gives the columns that it uses. */
function checkExpression(change: SchemaChange, draft: TableDraft, sql: string, rules: Rules): ColumnDefinition[] {
  const expression = parseExpression(sql);
  if (!isSelfContained(expression, rules.mayVary)) throw rules.disallowed;
  const used = columnsIn(expression).map((name) => {
    const column = findNamed(draft.columns, name);
    if (!column) throw rules.unknown?.(name) ?? unknownColumn(name, rules.clause);
    if (column.autoIncrement) throw rules.fromCounter;
    return column;
  });
  bindOverTable(change, draft, expression, rules.clause);
  return used;
}
