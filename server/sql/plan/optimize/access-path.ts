/** Chooses the index through which one table is read. Costs are in rows read from a primary index. */
import type { Direction } from '../../../../engine/index.js';
import type { IndexScan } from '../../execute/query/index-scan.js';
import type { Index } from '../../storage/types.js';
import type { Column, Source, StoredBody } from '../block.js';
import type { Bound, Fact } from '../bound.js';
import { type Available, ColumnRestrictor, type Restriction } from './restriction.js';
import type { Statistics } from './statistics.js';

const SEEK_COST = 3;
const COVERED_ROW_COST = 0.7;
const UNCOVERED_ROW_COST = 3;
/** A join's lookups land all over a table, and in a large one nearly each misses the processor's cache. */
const SCATTERED_ROW_COST = 8;
const LARGE_TABLE_ROWS = 50_000;
const MATCH_SHARE = 0.01;
const UNKNOWN_RANGE_SHARE = 1 / 3;
/** Added to every full scan, which also locks the whole table, and may run from a kept plan after it has grown. */
const SMALL_TABLE_ROWS = 32;
/** What FORCE INDEX makes a table scan seem to cost. */
const FORCED_FACTOR = 1e6;

export interface OrderedColumn {
  readonly column: Column;
  readonly descending: boolean;
}

export interface AccessPath extends IndexScan {
  readonly parts: readonly Restriction[];
  /** It finds at most one row. */
  readonly unique: boolean;
  readonly covering: boolean;
  readonly rows: number;
  readonly cost: number;
  /** The indexes that the conditions could have used. */
  readonly candidates: readonly Index[];
  /** A FULLTEXT index names the rows, which are then read from the primary index. */
  readonly match?: Fact & { kind: 'match' };
}

export interface AccessRequest {
  readonly source: Source;
  readonly body: StoredBody;
  readonly conditions: readonly Bound[];
  readonly available: Available;
  readonly statistics: Statistics;
}

/** The cheapest way, or with `order` the cheapest that gives it, if any does. */
export function choosePath(request: AccessRequest, order?: readonly OrderedColumn[]): AccessPath | undefined {
  const { source, body, conditions, available } = request;
  const facts = conditions.map(({ implies }) => implies);
  const match = facts.find((fact) => fact?.kind === 'match' && fact.source === source);
  if (match?.kind === 'match') {
    const scan = { ...estimate(request, body.table.primary, []), candidates: [], match };
    return order ? undefined : { ...scan, rows: scan.rows * MATCH_SHARE, cost: scan.cost * MATCH_SHARE };
  }
  const restrictions = new Map<number, Restriction | undefined>();
  const restrictionOf = (position: number) => {
    if (!restrictions.has(position)) {
      restrictions.set(position, new ColumnRestrictor(source, position, available).all(facts));
    }
    return restrictions.get(position);
  };

  const candidates: Index[] = [];
  let best: AccessPath | undefined;
  for (const index of new Set([body.table.primary, ...body.indexes])) {
    const parts = body.indexes.includes(index) ? leadingRestrictions(index, restrictionOf) : [];
    if (parts.length > 0) candidates.push(index);
    const path = { ...estimate(request, index, parts), candidates };
    if (path.unique) return path;
    const direction = order ? directionGiving(order, index, restrictionOf) : 'forward';
    // Rows that nothing narrows come in the order of the primary key, unless none of their columns is read.
    const pointless = !order && parts.length === 0 && index !== body.table.primary && source.used.size > 0;
    if (direction && !pointless && (!best || path.cost < best.cost)) best = { ...path, direction };
  }
  return best;
}

function leadingRestrictions(
  index: Index,
  restrictionOf: (position: number) => Restriction | undefined,
): Restriction[] {
  const parts: Restriction[] = [];
  for (const { column, truncated } of index.parts) {
    const restriction = restrictionOf(column);
    if (restriction) parts.push(restriction);
    if (restriction?.points === undefined || truncated || namesRows(index, parts)) break;
  }
  return parts;
}

/** Whether each combination of the restrictions' values names at most one row, NULLs aside. */
function namesRows({ definition }: Index, parts: readonly Restriction[]): boolean {
  const unique = definition.kind === 'primary' || definition.kind === 'unique';
  return unique && parts.length > 0 && parts.length === definition.parts.length && parts.every((part) => part.points);
}

function estimate(request: AccessRequest, index: Index, parts: readonly Restriction[]): Omit<AccessPath, 'candidates'> {
  const { source, body, statistics } = request;
  const scan: IndexScan = { index, restrictions: parts.map((part) => part.restrict), direction: 'forward' };
  const seeks = parts.reduce((product, part) => product * (part.points ?? 1), 1);
  const rows = namesRows(index, parts) ? seeks : matchingRows(request, scan, parts);
  const primary = index === body.table.primary;
  const covering = !primary && index.covers(source.layout().map(({ column }) => column));
  const scattered = parts.some((part) => !part.known) && statistics.rows(source) > LARGE_TABLE_ROWS;
  const fetchCost = scattered ? SCATTERED_ROW_COST : UNCOVERED_ROW_COST;
  const rowCost = primary ? 1 : covering ? COVERED_ROW_COST : fetchCost;
  const scanFactor = body.forceIndex && !body.indexes.includes(index) ? FORCED_FACTOR : 1;
  const cost = parts.length > 0 ? seeks * SEEK_COST + rows * rowCost : (rows + SMALL_TABLE_ROWS) * rowCost * scanFactor;
  const unique = seeks === 1 && namesRows(index, parts) && parts.every((part) => part.neverNull);
  return { ...scan, parts, unique, covering, rows, cost };
}

function matchingRows(
  { source, body, statistics }: AccessRequest,
  scan: IndexScan,
  parts: readonly Restriction[],
): number {
  const total = statistics.rows(source);
  const measured =
    parts.length > 0 && parts.every((part) => part.known) ? statistics.rowsIn(body.table, scan) : undefined;
  if (measured !== undefined) return Math.min(total, measured);
  const shares = parts.map(({ points }, part) =>
    points
      ? Math.min(1, points / statistics.distinctValues(source, scan.index.parts[part].column))
      : UNKNOWN_RANGE_SHARE,
  );
  return Math.max(
    1,
    shares.reduce((rows, share) => rows * share, total),
  );
}

/** Which way to walk the index to get `order`. A column that has one value is in any order. */
function directionGiving(
  order: readonly OrderedColumn[],
  index: Index,
  restrictionOf: (position: number) => Restriction | undefined,
): Direction | undefined {
  const isFree = (position: number | undefined) => position === undefined || restrictionOf(position)?.points !== 1;
  const wanted = order.filter(({ column }) => isFree(column.position));
  const parts = index.parts.filter(({ column }) => isFree(column));
  if (wanted.length === 0) return 'forward';
  if (parts.length < wanted.length || index.parts.some((part) => part.truncated)) return undefined;
  const backward = parts[0].descending !== wanted[0].descending;
  const agrees = wanted.every(
    ({ column, descending }, i) =>
      parts[i].column === column.position && (parts[i].descending !== descending) === backward,
  );
  if (!agrees) return undefined;
  return backward ? 'backward' : 'forward';
}
