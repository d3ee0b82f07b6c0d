import type { Frame, Relation, ResultColumn } from '../context.js';
import type { Table } from '../storage/types.js';
import type { Expression } from '../syntax/index.js';
import type { Rows } from '../task.js';
import type { Operand } from '../values/operand.js';

export interface QueryPlan {
  readonly columns: readonly ResultColumn[];
  /** The stored tables that it reads, through views and subqueries too. */
  readonly tables: readonly Table[];
  rows(frame: Frame): Rows;
}

/** Columns that lie side by side in a row from `firstSlot` on, under a table's name. */
export interface RowLayout {
  readonly database?: string;
  readonly name: string;
  readonly columns: readonly ResultColumn[];
  readonly firstSlot: number;
  /** Its columns are found only by a qualified name, or when no other layout has the name. */
  readonly secondary?: boolean;
}

/** A table of an UPDATE's or DELETE's FROM. */
export interface SourceTable {
  readonly alias: string;
  readonly relation: Relation | undefined;
  readonly columns: readonly ResultColumn[];
}

/** Where a row of the source has a written table's key and columns. The key is NULL if an outer join found no row. */
export interface TargetSlots {
  readonly keySlot: number;
  /** Column `i` of the table is at `firstSlot + i`. */
  readonly firstSlot: number;
}

/** The rows that an UPDATE or DELETE visits. Name the targets and bind the expressions, then `finish`. */
export interface RowSource {
  readonly tables: readonly SourceTable[];
  /** Finds the column that an assignment names. */
  resolve(column: Expression & { kind: 'column' }): { readonly table: SourceTable; readonly column: number };
  /** Has the table's rows read whole, in their newest version, under exclusive locks. */
  target(table: SourceTable, options?: { readonly semiConsistent?: boolean }): TargetSlots;
  /** Compiles an expression over the source's rows. */
  bind(expression: Expression): Operand;
  /** The stored tables that subqueries bound so far read directly, rather than through a derived table. */
  readonly subqueryTables: readonly Table[];
  /** The rows are read as they are asked for, and may show the statement's own writes, unless they are `buffered`. */
  finish(options?: { readonly buffered?: boolean }): (frame: Frame) => Rows;
}
