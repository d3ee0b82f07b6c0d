/** The optimizer's estimates: sizes from the engine's metadata, and numbers of distinct values from small samples. */
import { ALL_KEYS, EngineError, Pending } from '../../../../engine/index.js';
import type { Frame } from '../../context.js';
import { SqlError } from '../../errors/define.js';
import { type IndexScan, rangeOf, slicesOf } from '../../execute/query/index-scan.js';
import { engineOf } from '../../storage/index.js';
import type { Table } from '../../storage/types.js';
import { hasher } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import type { Column, Source } from '../block.js';
import type { Bound, Fact } from '../bound.js';
import { consequences } from './conditions.js';
import { ColumnRestrictor } from './restriction.js';

const SAMPLE_ROWS = 256;
const SAMPLE_RANGES = 8;
const UNKNOWN_ROWS = 100;
const GUESSES = { equal: 0.1, range: 1 / 3, other: 0.5 };

const samples = new WeakMap<Table, Map<number, { readonly tableRows: number; readonly distinct: number }>>();

export function forgetSamples(table: Table): void {
  samples.delete(table);
}

export function tableRows(table: Table, frame: Frame): number {
  return Math.max(1, engineOf(table.definition, frame).estimate(table.primary.definition.family, ALL_KEYS).keys);
}

/** Whether estimates made at one size of a table are of no use at the other. */
export function hasDrifted(rowsThen: number, rowsNow: number): boolean {
  return Math.max(rowsThen, rowsNow) > 4 * Math.min(rowsThen, rowsNow) + 16;
}

export class Statistics {
  private readonly sizes = new Map<Source, number>();
  private readonly shares = new Map<Bound, number>();

  constructor(readonly frame: Frame) {}

  rows(source: Source): number {
    let rows = this.sizes.get(source);
    if (rows === undefined) {
      const { body } = source;
      rows = body.kind === 'stored' ? tableRows(body.table, this.frame) : body.query?.plan(this.frame).rows;
      this.sizes.set(source, (rows = Math.max(1, rows ?? UNKNOWN_ROWS)));
    }
    return rows;
  }

  /** For a scan whose restrictions are all known. */
  rowsIn(table: Table, scan: IndexScan): number | undefined {
    const { frame } = this;
    try {
      const slices = slicesOf(scan, [], frame);
      const sampled = slices.slice(0, SAMPLE_RANGES).map((slice) => {
        const range = rangeOf(scan.index, slice, frame);
        return Math.max(1, engineOf(table.definition, frame).estimate(scan.index.definition.family, range).keys);
      });
      return (sampled.reduce((a, b) => a + b, 0) * slices.length) / Math.max(1, sampled.length);
    } catch (error) {
      // It is for the execution to fail, and only if it comes to evaluate the expression.
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }

  /** The share of rows that pass a condition, among those that pass its consequences, which are tested beside it. */
  selectivity(condition: Bound): number {
    let share = this.shares.get(condition);
    if (share === undefined) {
      const counted = consequences(condition).reduce((product, term) => product * this.guess(term.implies), 1);
      share = this.measure(condition) ?? Math.min(1, this.guess(condition.implies) / counted);
      this.shares.set(condition, share);
    }
    return share;
  }

  distinctValues(source: Source, position: number): number {
    const rows = this.rows(source);
    if (source.body.kind !== 'stored') return rows;
    const { table } = source.body;
    const known = samples.get(table) ?? new Map<number, { tableRows: number; distinct: number }>();
    samples.set(table, known);
    let sample = known.get(position);
    if (!sample || hasDrifted(sample.tableRows, rows)) {
      const distinct = this.sample(table, position, rows);
      if (distinct === undefined) return Math.max(1, rows * GUESSES.equal);
      known.set(position, (sample = { tableRows: rows, distinct }));
    }
    return sample.distinct;
  }

  /** Asks an index that starts with the condition's only column. */
  private measure({ reads, implies }: Bound): number | undefined {
    const { source, position } = reads[0] ?? {};
    if (reads.length !== 1 || source?.body.kind !== 'stored' || position === undefined) return undefined;
    const index = source.body.indexes.find(({ parts }) => parts[0]?.column === position);
    const restriction = index && new ColumnRestrictor(source, position, () => false).of(implies);
    if (!index || !restriction?.known) return undefined;
    const rows = this.rowsIn(source.body.table, { index, restrictions: [restriction.restrict], direction: 'forward' });
    return rows === undefined ? undefined : Math.min(1, Math.max(1, rows) / this.rows(source));
  }

  private guess(fact: Fact | undefined): number {
    switch (fact?.kind) {
      case undefined:
        return GUESSES.other;
      case 'all':
        return fact.facts.reduce((share, term) => share * this.guess(term), 1);
      case 'any':
        return 1 - fact.facts.reduce((share, term) => share * (1 - this.guess(term)), 1);
      case 'null':
        return fact.negated ? 1 - GUESSES.equal : GUESSES.equal;
      case 'match':
      case 'like':
        return GUESSES.equal;
      case 'among':
        return fact.count ? Math.min(1, fact.count * this.oneValueOf([fact.column])) : GUESSES.equal;
      case 'comparison':
        if (fact.operator === '<>') return 1 - GUESSES.equal;
        if (fact.operator !== '=' && fact.operator !== '<=>') return GUESSES.range;
        return this.oneValueOf([fact.left.column, fact.right.column]);
    }
  }

  private oneValueOf(columns: readonly (Column | undefined)[]): number {
    const counts = columns.flatMap((column) =>
      column?.source && column.position !== undefined ? this.distinctValues(column.source, column.position) : [],
    );
    return counts.length > 0 ? 1 / Math.max(...counts) : GUESSES.equal;
  }

  /** Reads a few rows in a transaction of its own, which takes no lock and leaves the statement's snapshot alone. */
  private sample(table: Table, position: number, rows: number): number | undefined {
    const ordered = table.indexes.find(({ parts }) => parts[0]?.column === position);
    const reader = table.reader({ index: ordered ?? table.primary, columns: [{ column: position, slot: 0 }] });
    const hash = hasher(table.definition.columns[position].type);
    const transaction = engineOf(table.definition, this.frame).begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
    const frame = Object.create(this.frame, { transaction: { value: transaction } }) as Frame;
    const values = new Set<unknown>();
    let read = 0;
    try {
      const cursor = reader.scan(frame, ALL_KEYS, 'forward');
      for (const row: Row = [null]; read < SAMPLE_ROWS && cursor.next(row); read++) {
        values.add(row[0] === null ? null : hash(row[0]));
      }
    } catch (error) {
      if (error instanceof Pending) error.ready.catch(() => undefined);
      else if (!(error instanceof EngineError || error instanceof SqlError)) throw error;
      return undefined;
    } finally {
      transaction.rollback();
    }
    // In an index, equal values lie together. Elsewhere, few values in the sample mean few in the table.
    const exhausted = read < SAMPLE_ROWS || (!ordered && values.size < read / 2);
    return Math.max(1, exhausted ? values.size : (rows * values.size) / read);
  }
}
