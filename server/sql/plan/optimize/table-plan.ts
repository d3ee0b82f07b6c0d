/** The leaves of a plan: how one table's rows get into their slots. */
import { invariant, type Locking } from '../../../../engine/index.js';
import type { Frame } from '../../context.js';
import { openIndexScan, openKeyList } from '../../execute/query/index-scan.js';
import { extendRows, type JoinStep } from '../../execute/query/join.js';
import { mapBatches } from '../../execute/query/row-operators.js';
import { singleRow } from '../../execute/query/single-row.js';
import type { RowReader, Screen } from '../../storage/types.js';
import type { SqlType } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';
import type { Bound } from '../bound.js';
import type { PlanNode, TableAccess } from '../node.js';
import type { AccessPath } from './access-path.js';
import { equalities, testOf } from './conditions.js';
import type { Read } from './join-method.js';
import { screening } from './screening.js';

const SHARED: Locking = { mode: 'shared', busy: 'wait' };

const LABELS: Record<TableAccess['type'], string> = {
  const: 'Single-row index lookup',
  eq_ref: 'Single-row index lookup',
  ref: 'Index lookup',
  range: 'Index range scan',
  index: 'Index scan',
  fulltext: 'Full-text index search',
  ALL: 'Table scan',
};

export function indexStep(read: Read & { kind: 'index' }, outer: boolean): JoinStep {
  const screened = screening(read);
  const readerFor = readers(read, screened?.screen);
  const { path } = read;
  const { match } = path;
  return {
    open: match
      ? (row, frame) => openKeyList(match.keys(row, frame), readerFor(frame), frame)
      : (row, frame) => openIndexScan(path, readerFor(frame), row, frame),
    test: screened?.test ?? testOf(read.conditions),
    preview: testOf(read.conditions.filter(({ waits, varies }) => !waits && !varies)),
    outer,
  };
}

/** Reads the table on top of one row. */
export function indexNode(read: Read & { kind: 'index' }): PlanNode {
  const { path, conditions } = read;
  const scan = indexStep(read, false);
  const isPlain =
    !path.index.parts.some((part) => part.truncated) && conditions.every(({ waits, varies }) => !waits && !varies);
  const lookup = path.unique && isPlain ? { restrictions: path.restrictions, reader: readers(read), scan } : undefined;
  return {
    ...describeAccess(read),
    run: (frame, seed, batchRows) =>
      lookup ? singleRow(lookup, seed, frame) : extendRows([seed], scan, frame, batchRows),
  };
}

function readers({ source, path }: Read & { kind: 'index' }, screen?: Screen): (frame: Frame) => RowReader {
  const { body } = source;
  invariant(body.kind === 'stored', 'only a stored table has indexes');
  const open = (locking: Locking | undefined) =>
    body.table.reader({
      index: path.index,
      columns: source.layout(),
      keySlot: body.keySlot,
      locking,
      screen,
      semiConsistent: body.semiConsistent,
    });
  if (body.locking !== 'feeds-write') {
    const reader = open(body.locking);
    return () => reader;
  }
  const [plain, locking] = [open(undefined), open(SHARED)];
  return ({ transaction }) => (transaction.isolation === 'repeatable-read' ? locking : plain);
}

export function describeAccess({ source, path, conditions }: Read & { kind: 'index' }): Omit<PlanNode, 'run'> {
  const type = accessType(path);
  const key = type === 'ALL' ? undefined : (path.match?.index ?? path.index.definition.name);
  const extra = [
    ...(conditions.length > 0 ? ['Using where'] : []),
    ...(path.direction === 'backward' ? ['Backward index scan'] : []),
    ...(path.covering ? ['Using index'] : []),
  ];
  const possibleKeys = path.candidates.map(({ definition }) => definition.name);
  return {
    label: `${LABELS[type]} on ${source.alias}${key ? ` using ${key}` : ''}${path.direction === 'backward' ? ' (reverse)' : ''}`,
    inputs: [],
    rows: path.rows,
    access: { table: source.alias, type, possibleKeys, key, rows: path.rows, extra },
  };
}

function accessType({ parts, unique, index, direction, match }: AccessPath): TableAccess['type'] {
  if (match) return 'fulltext';
  if (unique) return parts.every((part) => part.known) ? 'const' : 'eq_ref';
  if (parts.length > 0) return parts.every((part) => part.points === 1) ? 'ref' : 'range';
  return index.definition.kind === 'primary' && direction === 'forward' ? 'ALL' : 'index';
}

export function computedNode({ source, conditions, plan, rows }: Read & { kind: 'computed' }): PlanNode {
  const { body } = source;
  invariant(body.kind === 'computed', 'a stored table is read through an index');
  const layout = source.layout();
  const required = conditions.flatMap(equalities).flatMap(([{ column }, { value }, { type }]): [number, Bound][] => {
    const comparesAsItIs =
      column?.source === source && comparesAlike(source.columns[column.position ?? 0].type, value.type, type);
    return comparesAsItIs && value.constant && !value.waits ? [[column.position ?? 0, value]] : [];
  });

  return {
    label: `Table scan on ${source.alias}`,
    inputs: plan ? [plan] : [],
    rows,
    access: { table: source.alias, type: 'ALL', possibleKeys: [], key: undefined, rows, extra: [] },
    run(frame, seed, batchRows) {
      const wanted = new Map<number, Value>(required.map(([column, value]) => [column, value.evaluate(seed, frame)]));
      const place = (values: Row) => {
        const row = seed.slice();
        for (const { column, slot } of layout) row[slot] = values[column];
        return row;
      };
      return mapBatches(body.rows(frame, seed, batchRows, wanted), (batch) => batch.map(place));
    },
  };
}

/** A source looks a value up by its column's own rules, so the comparison must have no others. */
function comparesAlike(column: SqlType, value: SqlType, comparison: SqlType): boolean {
  if (column.kind !== value.kind) return false;
  return column.kind !== 'string' || (comparison.kind === 'string' && comparison.collation === column.collation);
}
