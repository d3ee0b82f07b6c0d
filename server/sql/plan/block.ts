/** What binding a SELECT's FROM and WHERE leaves for the optimizer: tables, the slots of their columns, and conditions. */
import type { Locking } from '../../../engine/index.js';
import type { Frame, ResultColumn } from '../context.js';
import type { Index, Table } from '../storage/types.js';
import type { Rows } from '../task.js';
import type { Row, Value } from '../values/value.js';
import type { Bound } from './bound.js';
import type { BoundQuery } from './node.js';

/** One SELECT, and the layout of its rows. */
export class Block {
  /** Slot 0 is for the enclosing row. */
  width = 1;
  /** What it, or a query within it, reads of enclosing blocks. */
  readonly outerReads = new Set<Column>();
  readonly subqueries: BoundQuery[] = [];
  /** Whether anything in it can differ from one run to the next. */
  varies = false;

  readonly level: number;
  /** It is part of a derived table, whose rows are all computed before any is used. */
  readonly withinDerived: boolean;

  constructor(
    readonly parent: Block | undefined,
    derived = false,
  ) {
    this.withinDerived = derived || parent?.withinDerived === true;
    this.level = parent ? parent.level + 1 : 0;
  }

  /** A slot for something that an operator computes. */
  newColumn(): Column {
    return { block: this, slot: this.width++ };
  }

  /** Returns a function that undoes what has since been added to `outerReads`, here and in enclosing blocks. */
  markOuterReads(): () => void {
    const { size } = this.outerReads;
    const undoOutside = this.parent?.markOuterReads();
    return () => {
      for (const column of [...this.outerReads].slice(size)) this.outerReads.delete(column);
      undoOutside?.();
    };
  }

  /** How many levels out `ancestor` is. */
  depthOf(ancestor: Block): number {
    return this.level - ancestor.level;
  }
}

export interface Column {
  readonly block: Block;
  readonly slot: number;
  readonly source?: Source;
  /** In the source. */
  readonly position?: number;
}

export interface StoredBody {
  readonly kind: 'stored';
  readonly table: Table;
  /** Those that index hints allow. */
  readonly indexes: readonly Index[];
  readonly forceIndex: boolean;
  /** `feeds-write` is InnoDB's rule for what a write reads: shared locks, but none below REPEATABLE READ. */
  locking: Locking | 'feeds-write' | undefined;
  semiConsistent?: boolean;
  keySlot?: number;
}

/** A derived table, a view that is not merged, a system table or a table function. */
export interface ComputedBody {
  readonly kind: 'computed';
  readonly query?: BoundQuery;
  /** The columns of this block and of enclosing ones that its rows depend on. */
  readonly reads: readonly Column[];
  readonly varies: boolean;
  /** `wanted` has the values that the conditions require of some columns. */
  rows(frame: Frame, row: Row, batchRows: number, wanted: ReadonlyMap<number, Value>): Rows;
}

/** A table in a FROM. */
export class Source {
  /** The columns that have to be read. */
  readonly used = new Set<Column>();
  private readonly slots = new Map<number, Column>();

  constructor(
    readonly block: Block,
    readonly alias: string,
    readonly columns: readonly ResultColumn[],
    readonly body: StoredBody | ComputedBody,
  ) {}

  /** Gives the column a slot when it is first mentioned. */
  column(position: number): Column {
    return this.slots.get(position) ?? this.place(position, this.block.width++);
  }

  place(position: number, slot: number): Column {
    const column = { block: this.block, slot, source: this, position };
    this.slots.set(position, column);
    return column;
  }

  /** Called before any column is mentioned, this lays them side by side. */
  allColumns(): Column[] {
    return this.columns.map((_, position) => this.column(position));
  }

  /** Which column goes to which slot. */
  layout(): { readonly column: number; readonly slot: number }[] {
    return [...this.slots].filter(([, c]) => this.used.has(c)).map(([column, { slot }]) => ({ column, slot }));
  }
}

/** An inner join of its items, in any order. An item that is itself a group is the nullable side of an outer join. */
export interface JoinGroup {
  readonly items: (Source | JoinGroup)[];
  /** For a nullable side, these include the ON. */
  readonly conditions: Bound[];
}

export function sourcesOf(item: Source | JoinGroup): Source[] {
  return item instanceof Source ? [item] : item.items.flatMap(sourcesOf);
}

export function conditionsOf(item: Source | JoinGroup): Bound[] {
  return item instanceof Source ? [] : [...item.conditions, ...item.items.flatMap(conditionsOf)];
}

/** Has the columns that `expressions` read decoded. */
export function markUsed(expressions: Iterable<{ readonly reads: readonly Column[] }>): void {
  for (const { reads } of expressions) for (const column of reads) column.source?.used.add(column);
}
