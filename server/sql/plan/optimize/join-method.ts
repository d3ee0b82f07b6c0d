/** Chooses how the rows joined so far find their matches in one more table: by reading it for each, or by hash. */
import { invariant } from '../../../../engine/index.js';
import type { Source } from '../block.js';
import type { Bound } from '../bound.js';
import type { PlanNode } from '../node.js';
import { type AccessPath, choosePath } from './access-path.js';
import { equalities } from './conditions.js';
import type { Available } from './restriction.js';
import type { Statistics } from './statistics.js';

const BUILD_COST = 1.5;
const PROBE_COST = 0.4;
const COMPUTED_ROW_COST = 3;

interface Tested {
  readonly source: Source;
  readonly conditions: readonly Bound[];
}

export type Read = Tested &
  (
    | { readonly kind: 'index'; readonly path: AccessPath }
    | { readonly kind: 'computed'; readonly plan: PlanNode | undefined; readonly rows: number }
  );

export interface Hash extends Tested {
  readonly kind: 'hash';
  readonly right: Read;
  /** Pairs that have to be equal, already of one type. */
  readonly keys: readonly { readonly left: Bound; readonly right: Bound }[];
}

export type Method = Read | Hash;

export interface Situation {
  readonly available: Available;
  readonly leftRows: number;
  readonly first: boolean;
  /** It is the only table of its join. */
  readonly alone: boolean;
  readonly keepsOrder: boolean;
  readonly runs: number;
  readonly statistics: Statistics;
}

interface Costed<M> {
  readonly method: M;
  readonly cost: number;
}

export function chooseMethod(
  source: Source,
  conditions: readonly Bound[],
  situation: Situation,
): Costed<Method> & { readonly rows: number } {
  const direct = read(source, conditions, situation);
  const rows = situation.leftRows * matches(direct.method, situation);
  const cost = situation.leftRows * direct.cost;
  const hashed = situation.keepsOrder ? undefined : hash(source, conditions, situation);
  // A derived table is computed once, as MySQL computes it, however few rows seem to be on its left.
  const computeOnce = source.body.kind === 'computed' && !situation.first;
  return hashed && (computeOnce || hashed.cost < cost) ? { ...hashed, rows } : { method: direct.method, cost, rows };
}

function read(source: Source, conditions: readonly Bound[], { available, statistics }: Situation): Costed<Read> {
  const { body } = source;
  if (body.kind === 'computed') {
    const rows = statistics.rows(source);
    const plan = body.query?.plan(statistics.frame);
    return { method: { kind: 'computed', source, conditions, plan, rows }, cost: COMPUTED_ROW_COST * rows };
  }
  const path = choosePath({ source, body, conditions, available, statistics });
  invariant(path, 'a table can always be scanned');
  return { method: { kind: 'index', source, path, conditions }, cost: path.cost };
}

/** How many rows one read gives. */
function matches(method: Read, { alone, statistics }: Situation): number {
  const total = statistics.rows(method.source);
  const rowsRead = method.kind === 'index' ? method.path.rows : total;
  // A lone table's estimate decides too little to be worth a sample.
  if (alone) return Math.max(0.01, rowsRead);
  const passing = method.conditions.reduce((rows, condition) => rows * statistics.selectivity(condition), total);
  return Math.max(0.01, Math.min(rowsRead, passing));
}

function hash(source: Source, conditions: readonly Bound[], situation: Situation): Costed<Hash> | undefined {
  const { body } = source;
  if (body.kind === 'computed' && body.reads.some((column) => column.block === source.block)) return undefined;

  const isOwn = ({ reads, varies }: Bound) => !varies && reads.every((column) => column.source === source);
  const isLeft = ({ reads, varies }: Bound) => !varies && reads.every((column) => column.source !== source);
  const keys: { left: Bound; right: Bound }[] = [];
  const others: Bound[] = [];
  for (const condition of conditions.filter((condition) => !isOwn(condition))) {
    const sides = equalities(condition).find(([left, right]) => isLeft(left.value) && isOwn(right.value));
    if (!sides || condition.waits) others.push(condition);
    else
      keys.push({
        left: { ...sides[0].value, type: sides[2].type },
        right: { ...sides[1].value, type: sides[2].type },
      });
  }
  if (situation.first && keys.length === 0) return undefined;

  const right = read(source, conditions.filter(isOwn), situation);
  const rightRows = matches(right.method, situation);
  const buildCost = (right.cost + rightRows * BUILD_COST) / situation.runs;
  const probeCost = situation.leftRows * PROBE_COST * (keys.length > 0 ? 1 : rightRows);
  return {
    method: { kind: 'hash', source, right: right.method, keys, conditions: others },
    cost: buildCost + probeCost,
  };
}
